import { RuleChain } from '@metricat/filters';
import { describe, expect, it } from 'vitest';
import { textOf } from '../../../e2e/support/docs';
import { connectors } from '.';

const cases = connectors.flatMap((connector) =>
  connector.presets.map((preset) => [connector.name, preset.name, connector, preset]),
);

describe.each(cases)('the %s preset %s', (_, __, connector, { name, settings, filters, examples }) => {
  it('maps its examples, given only a place', () => {
    const place = 'url' in connector.schema.properties ? { url: 'localhost' } : {};
    const backend = connector.open(
      { ...place, ...settings },
      { origin: 'p', bounds: {}, signal: AbortSignal.abort() },
    );
    const rules = new RuleChain(filters);
    for (const example of examples) {
      const { source, metric } = backend.map(example.name);
      expect({
        name: example.name,
        source: rules.apply('source', source),
        metric: rules.apply('metric', metric),
      }).toEqual(example);
    }
    expect([examples.length > 0, rules.warnings()]).toEqual([true, []]);
  });

  it('is in the manual', () => {
    expect(textOf('docs/connectors.md')).toMatch(
      new RegExp(`^\\| \`${connector.name}\` +\\|.*\`${name}\``, 'm'),
    );
  });
});
