import type { ComponentChildren } from 'preact';

/** A poll costs little: while the catalog is the same, the server answers that nothing has changed. */
export const POLLING = { pollMs: 5000 };

interface TileProps {
  title: string;
  /** Across from the title. */
  aside?: ComponentChildren;
  children: ComponentChildren;
}

export function Tile({ title, aside, children }: TileProps) {
  return (
    <section class="card" aria-label={title}>
      <div class="tile-head">
        <h2>{title}</h2>
        {aside}
      </div>
      {children}
    </section>
  );
}
