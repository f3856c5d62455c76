import type { ComponentChildren } from 'preact';

export function RemovableChip({ onRemove, children }: { onRemove: () => void; children: ComponentChildren }) {
  return (
    <button type="button" class="chip removable" title="Remove" onClick={onRemove}>
      <span>{children}</span> <span aria-hidden="true">×</span>
    </button>
  );
}
