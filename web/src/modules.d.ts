// Types for the packages that bring none.

declare module "*.css";

declare module "bpmn-auto-layout" {
  export function layoutProcess(xml: string): Promise<string>;
}

declare module "bpmn-moddle" {
  type Item = import("./diagram/items").Item;

  export class BpmnModdle {
    fromXML(xml: string): Promise<{ rootElement: Item }>;
    toXML(definitions: Item, options?: { format: boolean }): Promise<{ xml: string }>;
    create(type: string, properties: object): Item;
  }
}
