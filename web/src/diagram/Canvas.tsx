import "bpmn-js/dist/assets/diagram-js.css";
import "bpmn-js/dist/assets/bpmn-js.css";
import "./diagram.css";
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { IconButton } from "../shared/Icon";
import { counted, sentence } from "../shared/words";
import type { Diagram, Figure } from "./diagram";
import { nameOf, type Item } from "./items";
import { Painter, type Scene } from "./scene";

interface Props {
  diagram: Diagram;
  xml: string;
  scene: Scene;
  onPick?: (item: Item) => void;
  /** Tools, at the top. */
  children?: ComponentChildren;
}

function useAttachment(diagram: Diagram) {
  const host = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (!host.current) return undefined;
    diagram.viewer.attachTo(host.current);
    const observer = new ResizeObserver(() => diagram.resized());
    observer.observe(host.current);
    return () => {
      observer.disconnect();
      diagram.viewer.detach();
    };
  }, [diagram]);
  return host;
}

function Pages({ diagram }: { diagram: Diagram }): JSX.Element | null {
  const { pages, page } = diagram;
  if (pages.length < 2) return null;
  const open = (index: number) => pages[index] && diagram.open(pages[index]);
  return (
    <select aria-label="Diagram" onChange={(event) => open(event.currentTarget.selectedIndex)}>
      {pages.map((each, index) => (
        <option selected={each === page}>
          {nameOf(each) ?? nameOf(each.plane?.bpmnElement) ?? `Diagram ${index + 1}`}
        </option>
      ))}
    </select>
  );
}

export function Canvas({ diagram, xml, scene, onPick, children }: Props): JSX.Element {
  const host = useAttachment(diagram);
  const painter = useMemo(() => new Painter(diagram), [diagram]);
  const [outline, failure] = [diagram.outline.value, diagram.failure.value];
  const undrawn = useMemo(() => diagram.undrawn.map(({ id }) => outline.label(id)), [diagram, outline]);

  useLayoutEffect(() => diagram.show(xml), [diagram, xml]);
  useLayoutEffect(() => painter.paint(scene), [painter, scene, outline]);
  useLayoutEffect(() => () => painter.paint({ marks: [], pins: [] }), [painter]);
  useLayoutEffect(() => {
    const pick = ({ element }: { element: Figure }) => onPick?.(element.businessObject);
    diagram.viewer.on("element.click", pick);
    return () => diagram.viewer.off("element.click", pick);
  }, [diagram, onPick]);

  return (
    <div class="canvas">
      <div class="canvas-host" ref={host} />
      <div class="canvas-tools">{children}</div>
      {failure === undefined ? (
        <div class="canvas-view">
          <IconButton icon="minus" label="Zoom out" onClick={() => diagram.zoom(0.8)} />
          <IconButton icon="fit" label="Fit the diagram" onClick={() => diagram.fit()} />
          <IconButton icon="plus" label="Zoom in" onClick={() => diagram.zoom(1.25)} />
          <Pages diagram={diagram} key={outline} />
          {undrawn.length > 0 && (
            <span class="muted" title={undrawn.join("\n")}>
              {counted(undrawn.length, "element")} without a shape
            </span>
          )}
        </div>
      ) : (
        <div class="canvas-failure empty" role="alert">
          <h2>This model cannot be drawn</h2>
          <p>{sentence(failure)}</p>
        </div>
      )}
    </div>
  );
}
