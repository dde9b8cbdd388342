import { useMemo } from "preact/hooks";
import type { Result } from "../shared/results";
import { useAnswer, type Answer } from "./answer";
import { api, type Subject } from "./api";

/** The Analyse step gets the server's full time instead. */
const SECONDS = { glance: 0.05, look: 5 };

/** What the glance decided is kept as it is, since its run may be playing. */
function merge(glance: Result, look: Result): Result {
  const properties = glance.properties.map((property, index) =>
    property.verdict === "unknown" ? (look.properties[index] ?? property) : property,
  );
  return { ...look, properties };
}

/** The check after an edit: a glance, so that what is quickly known shows at once, then a look at the rest. */
export function useLiveCheck(subject: Subject): Answer<Result> & { isLooking: boolean } {
  const glance = useAnswer({ ...subject, timeout: SECONDS.glance }, api.check);
  const isOpen = !glance.pending && glance.value?.properties.some(({ verdict }) => verdict === "unknown");
  const look = useAnswer(
    isOpen ? { ...subject, timeout: SECONDS.look } : undefined,
    async (analysis, signal) => analysis && api.check(analysis, signal),
  );
  const more = isOpen && !look.pending ? look.value : undefined;
  const value = useMemo(
    () => (glance.value && more ? merge(glance.value, more) : glance.value),
    [glance.value, more],
  );
  return { ...glance, value, isLooking: Boolean(isOpen) && look.pending };
}
