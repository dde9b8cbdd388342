import type { ComponentChildren, JSX } from "preact";
import { useId, useState } from "preact/hooks";

interface FieldProps {
  label: string;
  help?: string;
  children: (id: string) => ComponentChildren;
}

export function Field({ label, help, children }: FieldProps): JSX.Element {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {children(id)}
      {help && <small class="muted">{help}</small>}
    </div>
  );
}

interface TextProps {
  label: string;
  value: string;
  /** What is wrong with a new value, if anything. */
  refuse?: (value: string) => string | undefined;
  onCommit: (value: string) => void;
}

/** Text that counts once Enter is pressed or the field is left, and only if it is not refused. */
export function TextField({ label, value, refuse, onCommit }: TextProps): JSX.Element {
  const [draft, setDraft] = useState<string>();
  const refusal = draft === undefined || draft === value ? undefined : refuse?.(draft);
  const commit = () => {
    if (draft === undefined || refusal) return;
    setDraft(undefined);
    if (draft !== value) onCommit(draft);
  };
  return (
    <Field label={label} help={refusal}>
      {(id) => (
        <input
          id={id}
          value={draft ?? value}
          aria-invalid={refusal !== undefined}
          spellcheck={false}
          onInput={(event) => setDraft(event.currentTarget.value)}
          onChange={commit}
          onKeyDown={(event) => event.key === "Escape" && setDraft(undefined)}
        />
      )}
    </Field>
  );
}
