import { escapedForPattern } from '@metricat/base';
import { z } from 'zod';
import { ask } from '../api/client';
import { useLoad } from '../api/use-load';
import { amend } from '../app/route';

const MOST_OFFERED = 8;

/** Stores spell one host as `web1.example.net`, `web1_example_net` and `web1.example.net:9100`. */
function spellingsOf(name: string): string {
  const parts = name.replace(/:\d+$/, '').split(/[._]/);
  return String.raw`regexp:(?i)^${parts.map(escapedForPattern).join('[._]')}(:\d+)?$`;
}

export function OtherSpellings({ names }: { names: string[] }) {
  const [name = ''] = names;
  const query = { filter: spellingsOf(name), limit: MOST_OFFERED };
  const { data = [] } = useLoad(
    (signal) => ask('GET', 'catalog/sources', z.array(z.string()), { query, signal }),
    name,
  );
  const others = [...new Set([...data, ...names])].filter((other) => other !== name);
  if (others.length === 0) return null;
  const toggled = (other: string) =>
    names.includes(other) ? names.filter((one) => one !== other) : [...names, other];
  return (
    <div class="chips spellings" role="group" aria-label="Other spellings">
      <span class="muted">Also show</span>
      {others.map((other) => (
        <button
          key={other}
          class="chip"
          aria-pressed={names.includes(other)}
          onClick={() => amend({ name: toggled(other) })}
        >
          {other}
        </button>
      ))}
    </div>
  );
}
