import { is, itemsBelow, kindOf, nameOf, type Item } from "./items";

/** The elements of a model by id, and what people call them. */
export class Outline {
  readonly items: Item[];
  private readonly byId: Map<string, Item>;

  constructor(definitions?: Item) {
    this.items = definitions ? itemsBelow(definitions) : [];
    this.byId = new Map(this.items.map((item) => [item.id, item]));
  }

  get(id: string): Item | undefined {
    return this.byId.get(id);
  }

  poolOf(process: Item): Item | undefined {
    return this.items.find((item) => item.processRef === process);
  }

  label(id: string): string {
    const item = this.get(id);
    if (!item) return id;
    const name = nameOf(item) ?? (is(item, "Process") ? nameOf(this.poolOf(item)) : undefined);
    if (name) return name;
    const end = (node?: Item) => nameOf(node) ?? (node ? kindOf(node) : "nothing");
    if (is(item, "SequenceFlow", "MessageFlow")) return `${end(item.sourceRef)} → ${end(item.targetRef)}`;
    return id;
  }
}
