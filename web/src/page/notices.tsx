import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { IconButton } from "../shared/Icon";
import { problemOf, problemText } from "../shared/words";

const NEWS_MILLISECONDS = 5000;

const notice = signal<{ text: string; kind: "news" | "error" } | undefined>(undefined);

/** News goes away by itself; an error stays until it is dismissed. */
export function tell(text: string, kind: "news" | "error" = "news"): void {
  const told = { text, kind };
  notice.value = told;
  if (kind === "error") return;
  setTimeout(() => {
    if (notice.value === told) notice.value = undefined;
  }, NEWS_MILLISECONDS);
}

/** Starts something that the user asked for, and tells them if it fails. */
export function attempt(what: string, action: () => Promise<void>): void {
  action().catch((error: unknown) => tell(`Could not ${what}. ${problemText(problemOf(error))}`, "error"));
}

export function Notice(): JSX.Element | null {
  if (!notice.value) return null;
  const { text, kind } = notice.value;
  return (
    <div class={`notice ${kind} row`} role={kind === "error" ? "alert" : "status"}>
      <span>{text}</span>
      <IconButton icon="violated" label="Dismiss" onClick={() => (notice.value = undefined)} />
    </div>
  );
}
