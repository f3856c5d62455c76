import { counted } from '@metricat/base';
import * as replies from '@metricat/replies';
import { useState } from 'preact/hooks';
import type { ZodType } from 'zod';
import { getPage, type Query } from '../api/client';
import { useLoad } from '../api/use-load';
import { Loaded } from '../components/loaded';
import { exploreLink, Name, ShareList } from './share-list';
import { POLLING, Tile } from './tile';

const ORDERS = { entries: 'Most entries', values: 'Most values' };

const useCardinality = <T,>(schema: ZodType<T>, query: Query) =>
  useLoad((signal) => getPage('catalog/cardinality', schema, { query, signal }), query, POLLING);

export function NamesTile({ whole }: { whole: number }) {
  const names = useCardinality(replies.shares, { by: 'name' });
  return (
    <Tile title="Metric names" aside={<span class="hint">without their labels</span>}>
      <Loaded load={names}>
        {({ items, total }) => (
          <ShareList
            shares={items}
            total={total}
            whole={whole}
            linkOf={({ name }) => exploreLink('name', name)}
          />
        )}
      </Loaded>
    </Tile>
  );
}

function Values({ label }: { label: replies.Share }) {
  const values = useCardinality(replies.shares, { by: 'value', key: label.name });
  return (
    <div class="label-values" role="group" aria-label={`Values of ${label.name}`}>
      <Loaded load={values}>
        {({ items, total }) => (
          <ShareList
            shares={items}
            total={total}
            whole={label.entries}
            linkOf={({ name }) => exploreLink('label', `${label.name}=${name}`)}
          />
        )}
      </Loaded>
    </div>
  );
}

export function LabelsTile({ whole }: { whole: number }) {
  const labels = useCardinality(replies.labelShares, { by: 'label' });
  const [order, setOrder] = useState<keyof typeof ORDERS>('entries');
  const [opened, setOpened] = useState<string>();
  const linkOf = ({ name }: replies.Share) => exploreLink('label', name);
  const orders = (
    <div class="segments" role="group" aria-label="Order">
      {(['entries', 'values'] as const).map((key) => (
        <button key={key} aria-pressed={order === key} onClick={() => setOrder(key)}>
          {ORDERS[key]}
        </button>
      ))}
    </div>
  );
  return (
    <Tile title="Labels" aside={labels.data?.total ? orders : undefined}>
      <Loaded load={labels}>
        {({ items, total }) =>
          total === 0 ? (
            <p class="muted">No metric has Prometheus labels or Graphite tags.</p>
          ) : (
            <ShareList
              shares={items.toSorted((a, b) => b[order] - a[order])}
              total={total}
              whole={whole}
              linkOf={linkOf}
              head={(label) => (
                <>
                  <a href={linkOf(label)}>
                    <Name text={label.name} />
                  </a>
                  <button
                    class="values-toggle"
                    aria-expanded={opened === label.name}
                    aria-label={`${counted(label.values, 'value')} of ${label.name}`}
                    onClick={() => setOpened(opened === label.name ? undefined : label.name)}
                  >
                    {counted(label.values, 'value')}
                  </button>
                </>
              )}
              below={(label) => opened === label.name && <Values label={label} />}
            />
          )
        }
      </Loaded>
    </Tile>
  );
}
