import type { ComponentChildren } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';

interface ConfirmProps {
  title: string;
  verb: string;
  refusal?: string;
  onAnswer: (isConfirmed: boolean) => void;
  children: ComponentChildren;
}

export function Confirm({ title, verb, refusal = 'Cancel', onAnswer, children }: ConfirmProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog
      ref={dialog}
      aria-labelledby={id}
      onClose={({ currentTarget }) => onAnswer(currentTarget.returnValue === 'yes')}
    >
      <h2 id={id}>{title}</h2>
      <p>{children}</p>
      <div class="actions">
        <button onClick={() => dialog.current?.close()}>{refusal}</button>
        <button class="danger" onClick={() => dialog.current?.close('yes')}>
          {verb}
        </button>
      </div>
    </dialog>
  );
}
