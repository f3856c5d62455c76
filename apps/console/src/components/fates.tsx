import { type Counts, LOSSES } from '@metricat/replies';

/** What can become of a listed series, under the name that a preview gives it. */
export const FATES = ['kept', ...LOSSES] as const;

export type Fate = (typeof FATES)[number];

export const countOf = (counts: Counts, fate: Fate): number => counts[fate === 'kept' ? 'entries' : fate];

/** The figures stand beside it, so it is only for the eye. */
export function FateBar({ counts }: { counts: Counts }) {
  return (
    <div class="fate-bar" aria-hidden="true">
      {FATES.filter((fate) => countOf(counts, fate) > 0).map((fate) => (
        <span key={fate} class={fate} style={{ flexGrow: countOf(counts, fate) }} />
      ))}
    </div>
  );
}

export const FateDot = ({ fate }: { fate: string }) => <span class={`dot ${fate}`} />;
