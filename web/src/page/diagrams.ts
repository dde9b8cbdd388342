// The page's two diagrams. They last as long as the page, so a change of step keeps zoom and undo history.

import "bpmn-js/dist/assets/bpmn-font/css/bpmn-embedded.css";
import { signal } from "@preact/signals";
import Modeler from "bpmn-js/lib/Modeler";
import NavigatedViewer from "bpmn-js/lib/NavigatedViewer";
import { Diagram, type Figure } from "../diagram/diagram";
import { attempt } from "./notices";
import { update, work } from "./work";

const PALETTE_WIDTH = 130;

export const viewer = new Diagram(new NavigatedViewer(), { left: 32, top: 64 });
export const editor = new Diagram(new Modeler(), { left: PALETTE_WIDTH, top: 64 });
export const selected = signal<Figure | undefined>(undefined);

editor.viewer.on("selection.changed", ({ newSelection }: { newSelection: Figure[] }) => {
  selected.value = newSelection.length === 1 ? newSelection[0] : undefined;
});

editor.viewer.on("commandStack.changed", ({ trigger }: { trigger: string }) => {
  if (trigger === "clear") return;
  attempt("read the diagram", async () => {
    const { xml } = await editor.viewer.saveXML({ format: true });
    if (xml === undefined) return;
    editor.edited(xml);
    update({ model: { ...work.peek().model, xml, unsaved: true } });
  });
});
