import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Run } from "./results";
import { capital } from "./words";

interface Props {
  run: Run;
  position: number;
  onPick: (position: number) => void;
}

/** The steps of a run, scrolled to the present one. */
export function Steps({ run, position, onPick }: Props): JSX.Element {
  const list = useRef<HTMLOListElement>(null);
  useLayoutEffect(() => {
    const current = list.current?.querySelector<HTMLElement>("[aria-current=true]");
    list.current?.scrollTo({ top: (current?.offsetTop ?? 0) - list.current.clientHeight / 2 });
  }, [position]);
  useLayoutEffect(() => list.current?.scrollIntoView({ block: "nearest" }), []);
  return (
    <ol class="steps" ref={list} aria-label="Steps">
      {run.frames.slice(1).map(({ step }, index) => (
        <li class={run.loop_from !== undefined && index >= run.loop_from ? "looping" : undefined}>
          <button tabIndex={-1} aria-current={index + 1 === position} onClick={() => onPick(index + 1)}>
            <span class="muted">{index + 1}</span>
            {capital(step?.text ?? "")}
          </button>
        </li>
      ))}
    </ol>
  );
}
