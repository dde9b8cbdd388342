import { useLayoutEffect, useState } from "preact/hooks";
import type { Problem } from "../shared/results";
import { problemOf } from "../shared/words";

export interface Answer<T> {
  /** While `pending`, this and `problem` are those of the request before. */
  value?: T;
  problem?: Problem;
  pending: boolean;
  stop: () => void;
  retry: () => void;
}

interface Outcome<T> {
  key: string;
  value?: T;
  problem?: Problem;
}

/** Asks whenever the request changes, and withdraws the request that this supersedes. */
export function useAnswer<R, T>(request: R, ask: (request: R, signal: AbortSignal) => Promise<T>): Answer<T> {
  const [attempt, setAttempt] = useState(0);
  const [outcome, setOutcome] = useState<Outcome<T>>({ key: "" });
  const key = JSON.stringify([attempt, request]);
  const pending = outcome.key !== key;
  useLayoutEffect(() => {
    if (!pending) return undefined;
    const controller = new AbortController();
    const settle = (result: Omit<Outcome<T>, "key">) => {
      if (!controller.signal.aborted) setOutcome({ key, ...result });
    };
    ask(request, controller.signal).then(
      (value) => settle({ value }),
      (error: unknown) => settle({ problem: problemOf(error) }),
    );
    return () => controller.abort();
  }, [key, pending]);
  return {
    value: outcome.value,
    problem: outcome.problem,
    pending,
    stop: () => setOutcome({ key, problem: { message: "you stopped this check" } }),
    retry: () => setAttempt(attempt + 1),
  };
}
