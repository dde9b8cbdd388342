import type { ComponentChildren, JSX } from "preact";
import { Failure } from "../shared/Verdicts";
import type { Answer } from "./answer";

interface Props<T> {
  answer: Answer<T>;
  /** The heading for a failure. */
  failure: string;
  children: (value: T) => ComponentChildren;
}

/** An answer of the server. One that is out of date fades until the new one is there. */
export function Awaited<T>({ answer, failure, children }: Props<T>): JSX.Element {
  const { value, problem, pending } = answer;
  return (
    <div class="awaited" aria-busy={pending}>
      {pending && (
        <div class="waiting row" role="status">
          <span class="spinner" />
          <span class="grow">Working…</span>
          <button onClick={answer.stop}>Stop</button>
        </div>
      )}
      <div class="answer">
        {value !== undefined && children(value)}
        {problem && (
          <Failure title={failure} problem={problem}>
            <button onClick={answer.retry}>Try again</button>
          </Failure>
        )}
      </div>
    </div>
  );
}
