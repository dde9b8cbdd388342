// The parts of a parsed BPMN document that we read.

export interface Point {
  x: number;
  y: number;
}

export interface Box extends Point {
  width: number;
  height: number;
}

/** An element of the model or of its diagram data. Which fields it has depends on its type. */
export interface Item {
  $type: string;
  $parent?: Item;
  $instanceOf(type: string): boolean;
  id: string;
  name?: string;
  rootElements?: Item[];
  flowElements?: Item[];
  participants?: Item[];
  messageFlows?: Item[];
  artifacts?: Item[];
  processRef?: Item;
  sourceRef?: Item;
  targetRef?: Item;
  attachedToRef?: Item;
  diagrams?: Item[];
  plane?: Item;
  planeElement?: Item[];
  bpmnElement?: Item;
  isExpanded?: boolean;
  bounds?: Box;
  waypoint?: Point[];
}

export function is(item: Item | undefined, ...types: string[]): boolean {
  return types.some((type) => item?.$instanceOf(`bpmn:${type}`));
}

/** Every process, pool, node and flow below an item, at any depth. */
export function itemsBelow(item: Item): Item[] {
  const children = [item.rootElements, item.participants, item.messageFlows, item.flowElements];
  return children.flatMap((list) => list ?? []).flatMap((child) => [child, ...itemsBelow(child)]);
}

export function nodesOf(scope: Item): Item[] {
  return (scope.flowElements ?? []).filter((item) => is(item, "FlowNode"));
}

/** The sequence flows of a scope that join two of its nodes. */
export function flowsOf(scope: Item): Item[] {
  const nodes = new Set<Item | undefined>(nodesOf(scope));
  return (scope.flowElements ?? []).filter((flow) => nodes.has(flow.sourceRef) && nodes.has(flow.targetRef));
}

/** The shapes and edges of a diagram. */
export function drawnIn(diagram: Item): Item[] {
  return diagram.plane?.planeElement ?? [];
}

/** `bpmn:ExclusiveGateway` as "exclusive gateway". */
export function kindOf(item: Item): string {
  if (is(item, "Participant")) return "pool";
  const kind = item.$type.replace(/^.*:/, "").replace("SubProcess", "Subprocess");
  return kind.replace(/(?<=.)[A-Z]/g, " $&").toLowerCase();
}

export function nameOf(item: Item | undefined): string | undefined {
  return item?.name?.replace(/\s+/g, " ").trim() || undefined;
}
