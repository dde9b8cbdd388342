// Coordinates for what a file leaves undrawn. bpmn-auto-layout places the nodes of one scope; here the
// scopes are put into pools or onto diagrams of their own, and joined by their message flows.

import { layoutProcess } from "bpmn-auto-layout";
import { BpmnModdle } from "bpmn-moddle";
import { drawnIn, is, itemsBelow, nodesOf, type Box, type Item, type Point } from "./items";

const moddle = new BpmnModdle();
const POOL = { band: 30, padding: 20, gap: 60, emptyHeight: 60, leastWidth: 400 };

interface Drawing {
  shapes: Map<Item, Box>;
  edges: Map<Item, Point[]>;
}

function tagOf(node: Item): string {
  if (is(node, "Activity")) return "task";
  if (is(node, "Gateway")) return "exclusiveGateway";
  if (is(node, "StartEvent")) return "startEvent";
  const isAttached = node.attachedToRef && node.attachedToRef.$parent === node.$parent;
  return isAttached ? "boundaryEvent" : "intermediateCatchEvent";
}

/** A tidy process with the nodes and flows of a scope, in which the id of `items[n]` is `_n`. */
function skeleton(nodes: Item[], flows: Item[]): string {
  const ids = new Map<Item | undefined, string>([...nodes, ...flows].map((item, n) => [item, `_${n}`]));
  const id = (item?: Item) => ids.get(item) ?? "";
  const list = (tag: string, items: Item[]) => items.map((item) => `<${tag}>${id(item)}</${tag}>`).join("");
  const nodeXml = nodes.map((node) => {
    const tag = tagOf(node);
    const host = tag === "boundaryEvent" ? ` attachedToRef="${id(node.attachedToRef)}"` : "";
    const incoming = flows.filter((flow) => flow.targetRef === node);
    const outgoing = flows.filter((flow) => flow.sourceRef === node);
    return `<${tag} id="${id(node)}"${host}>${list("incoming", incoming)}${list("outgoing", outgoing)}</${tag}>`;
  });
  const flowXml = flows.map(
    (flow) =>
      `<sequenceFlow id="${id(flow)}" sourceRef="${id(flow.sourceRef)}" targetRef="${id(flow.targetRef)}"/>`,
  );
  const process = `<process id="scope">${[...nodeXml, ...flowXml].join("")}</process>`;
  return `<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL">${process}</definitions>`;
}

/** Adds a scope to a drawing with its corner at `origin`, and gives the size that it took. */
async function drawScope(scope: Item, origin: Point, drawing: Drawing): Promise<Point> {
  const nodes = nodesOf(scope);
  const known = new Set<Item | undefined>(nodes);
  const flows = (scope.flowElements ?? []).filter(
    (flow) => is(flow, "SequenceFlow") && known.has(flow.sourceRef) && known.has(flow.targetRef),
  );
  const items = [...nodes, ...flows];
  const { rootElement } = await moddle.fromXML(await layoutProcess(skeleton(nodes, flows)));
  const size = { x: 0, y: 0 };
  const place = ({ x, y, width = 0, height = 0 }: Point & Partial<Box>): Point => {
    [size.x, size.y] = [Math.max(size.x, x + width), Math.max(size.y, y + height)];
    return { x: origin.x + x, y: origin.y + y };
  };
  for (const { bpmnElement, bounds, waypoint } of (rootElement.diagrams ?? []).flatMap(drawnIn)) {
    const item = items[Number(bpmnElement?.id.slice(1))];
    if (item && bounds)
      drawing.shapes.set(item, { ...place(bounds), width: bounds.width, height: bounds.height });
    if (item && waypoint) drawing.edges.set(item, waypoint.map(place));
  }
  return size;
}

/** A line between the facing sides of two shapes. A pool is met straight on. */
function route(from: Box, to: Box, poolAt?: "source" | "target"): Point[] {
  const down = to.y >= from.y;
  const start = { x: from.x + from.width / 2, y: down ? from.y + from.height : from.y };
  const end = { x: to.x + to.width / 2, y: down ? to.y : to.y + to.height };
  if (poolAt === "source") start.x = end.x;
  if (poolAt === "target") end.x = start.x;
  const y = (start.y + end.y) / 2;
  return start.x === end.x ? [start, end] : [start, { x: start.x, y }, { x: end.x, y }, end];
}

function connect(links: Item[], drawing: Drawing): void {
  for (const link of links) {
    const [from, to] = [link.sourceRef, link.targetRef].map((end) => end && drawing.shapes.get(end));
    const poolAt = is(link.sourceRef, "Participant")
      ? "source"
      : is(link.targetRef, "Participant")
        ? "target"
        : undefined;
    if (from && to) drawing.edges.set(link, route(from, to, poolAt));
  }
}

async function drawPools(collaboration: Item, drawing: Drawing): Promise<void> {
  const boxes: Box[] = [];
  let y = 0;
  for (const pool of collaboration.participants ?? []) {
    const box = { x: 0, y, width: POOL.leastWidth, height: POOL.emptyHeight };
    drawing.shapes.set(pool, box);
    if (pool.processRef && nodesOf(pool.processRef).length > 0) {
      const size = await drawScope(pool.processRef, { x: POOL.band, y }, drawing);
      box.width = Math.max(box.width, POOL.band + size.x + 2 * POOL.padding);
      box.height = size.y + 2 * POOL.padding;
      connect(pool.processRef.artifacts ?? [], drawing);
    }
    boxes.push(box);
    y += box.height + POOL.gap;
  }
  const width = Math.max(...boxes.map((box) => box.width));
  for (const box of boxes) box.width = width;
  connect(collaboration.messageFlows ?? [], drawing);
}

async function diagramOf(root: Item): Promise<Item> {
  const drawing: Drawing = { shapes: new Map(), edges: new Map() };
  if (is(root, "Collaboration")) await drawPools(root, drawing);
  else await drawScope(root, { x: 0, y: 0 }, drawing);
  connect(root.artifacts ?? [], drawing);
  const part = (type: string, item: Item, rest: object) =>
    moddle.create(`bpmndi:${type}`, { id: `${item.id}_${type}`, bpmnElement: item, ...rest });
  const shapes = [...drawing.shapes].map(([item, box]) =>
    part("BPMNShape", item, {
      bounds: moddle.create("dc:Bounds", box),
      isMarkerVisible: is(item, "ExclusiveGateway") || undefined,
    }),
  );
  const edges = [...drawing.edges].map(([item, points]) =>
    part("BPMNEdge", item, { waypoint: points.map((point) => moddle.create("dc:Point", point)) }),
  );
  const plane = part("BPMNPlane", root, { planeElement: [...shapes, ...edges] });
  return moddle.create("bpmndi:BPMNDiagram", { id: `${root.id}_BPMNDiagram`, plane });
}

function undrawn(definitions: Item): Item[] {
  const parts = (definitions.diagrams ?? []).flatMap(drawnIn);
  const drawn = new Map(parts.map((part) => [part.bpmnElement, part]));
  const items = itemsBelow(definitions);
  const pooled = parts.length > 0 ? undefined : items.find((item) => item.participants?.length);
  const inPools = new Set(pooled?.participants?.map((pool) => pool.processRef));
  const scopes = items.filter((item) => {
    const nodes = nodesOf(item);
    return nodes.length > 0 && !nodes.some((node) => drawn.has(node)) && !drawn.get(item)?.isExpanded;
  });
  const roots = [...(pooled ? [pooled] : []), ...scopes.filter((scope) => !inPools.has(scope))];
  const hasNothing = roots.length === 0 && !definitions.diagrams?.length;
  return hasNothing ? items.filter((item) => is(item, "Process")) : roots;
}

/** The same text if everything has coordinates, or else the document with diagrams added. */
export async function withLayout(xml: string): Promise<string> {
  const { rootElement: definitions } = await moddle.fromXML(xml);
  const roots = undrawn(definitions);
  if (roots.length === 0) return xml;
  definitions.diagrams = (definitions.diagrams ?? []).filter((diagram) => drawnIn(diagram).length > 0);
  for (const root of roots) definitions.diagrams.push(await diagramOf(root));
  return (await moddle.toXML(definitions, { format: true })).xml;
}
