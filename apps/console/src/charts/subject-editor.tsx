import { keyOf } from '@metricat/replies';
import * as replies from '@metricat/replies';
import { ask, GRAPHITE } from '../api/client';
import { useLoad } from '../api/use-load';
import { amend } from '../app/route';
import { RemovableChip } from '../components/chip';
import { Wrapped } from '../components/metric-name';
import { ExpressionBox } from './expression-box';
import { nameTogether } from './naming';
import type { Problem } from './reading';
import { describeSelection, showing, type Subject } from './subject';

export function SubjectEditor({ subject, problems }: { subject: Subject; problems: Problem[] }) {
  const { entries, selections, targets } = subject;
  const { data: functions = {} } = useLoad(
    (signal) => ask('GET', `${GRAPHITE}/functions`, replies.functions, { signal }),
    null,
  );
  const change = (changes: Partial<Subject>) => amend(showing({ ...subject, ...changes }));
  const hasOnlyEntries = selections.length + targets.length === 0;
  const { labels } = nameTogether(entries, hasOnlyEntries);
  const isOneEntry = entries.length === 1 && hasOnlyEntries;
  return (
    <div class="subject">
      <div class="chips" role="group" aria-label="On this chart">
        {!isOneEntry &&
          entries.map((entry, n) => (
            <RemovableChip key={keyOf(entry)} onRemove={() => change({ entries: entries.toSpliced(n, 1) })}>
              <Wrapped text={labels[n] ?? entry.metric} />
            </RemovableChip>
          ))}
        {selections.map((selection, n) => (
          <RemovableChip key={n} onRemove={() => change({ selections: selections.toSpliced(n, 1) })}>
            <Wrapped text={describeSelection(selection)} />
          </RemovableChip>
        ))}
      </div>
      {[...targets, ''].map((target, n) => (
        <ExpressionBox
          key={target ? n : 'new'}
          target={target}
          functions={functions}
          problem={problems.find((problem) => problem.target === target)}
          onSubmit={(edited) => change({ targets: targets.toSpliced(n, 1, edited) })}
        />
      ))}
    </div>
  );
}
