import { useLayoutEffect } from "preact/hooks";

/** Whether the focused control has a use of its own for this key. */
function isTaken({ target, key, defaultPrevented }: KeyboardEvent): boolean {
  if (defaultPrevented || !(target instanceof Element)) return defaultPrevented;
  if (target.closest("dialog, select, textarea, [contenteditable], input:not([type=range], [type=checkbox])"))
    return true;
  const movesShapes = target.closest(".djs-container")?.querySelector(".djs-palette");
  return Boolean(movesShapes) || (key === " " && target.matches("button, summary, [type=checkbox]"));
}

/** Keys that work anywhere on the page while the component is there. */
export function useKeys(actions: Record<string, () => void>): void {
  useLayoutEffect(() => {
    const listener = (event: KeyboardEvent) => {
      const action = actions[event.key];
      if (!action || event.ctrlKey || event.metaKey || event.altKey || isTaken(event)) return;
      event.preventDefault();
      action();
    };
    document.addEventListener("keydown", listener);
    return () => document.removeEventListener("keydown", listener);
  });
}
