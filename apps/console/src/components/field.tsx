import type { ComponentChildren } from 'preact';
import { useId } from 'preact/hooks';

export interface ControlProps {
  id: string;
  'aria-describedby': string;
  'aria-invalid': boolean;
}

interface FieldProps {
  label: string;
  hint?: string;
  error?: string;
  isRequired?: boolean;
  children: (props: ControlProps) => ComponentChildren;
}

/** Ties a control to its label, its hint and its error. */
export function Field({ label, hint, error, isRequired, children }: FieldProps) {
  const id = useId();
  return (
    <div class="field">
      <div class="field-label">
        <label for={id}>{label}</label>
        {isRequired && <span class="muted">required</span>}
      </div>
      {children({ id, 'aria-describedby': `${id}-note`, 'aria-invalid': error !== undefined })}
      <p id={`${id}-note`} class={error ? 'field-error' : 'hint'} aria-live="polite">
        {error ?? hint}
      </p>
    </div>
  );
}
