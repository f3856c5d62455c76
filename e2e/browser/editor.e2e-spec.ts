import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { graphiteProvider, PATTERN, rule, startService } from '../support/service';
import { raw, startStandIn } from '../support/stand-in';
import { accessibilityFaults, openConsole, textsOf } from './browser';

const NAMES = [
  ...Array.from({ length: 60 }, (_, n) => `web${n % 10}.cpu${Math.floor(n / 10)}`),
  'db1.disk',
  'db2.disk',
  'undivided',
];

let service, upstream;
const button = (scope, name) => scope.getByRole('button', { name, exact: true });
const link = (scope, name) => scope.getByRole('link', { name, exact: true });

beforeAll(async () => void (service = await startService()));
beforeEach(async () => {
  await service.clear();
  upstream = await startStandIn(NAMES);
});

it('sets max_loss, shows what it holds back, and accepts the loss', async () => {
  upstream.answer = ['web1.cpu', 'web2.cpu', 'web3.cpu'];
  const { id } = await service.add(graphiteProvider(upstream));
  const page = await openConsole(service, `/#/providers/${id}/edit`);
  await page.getByLabel('Largest loss').fill('0.25');
  await page.getByRole('button', { name: /^Save/ }).click();
  await button(page, 'Refresh').waitFor();
  upstream.answer = ['web1.cpu'];
  await button(page, 'Refresh').click();
  await page.getByText('it would remove 2 of 3 entries, such as some of web2, web3').waitFor();
  expect(await accessibilityFaults(page)).toEqual([]);
  await button(page, 'Accept the loss').click();
  await button(page, 'Refresh and remove').click();
  await page.getByText('The refresh removed 2 of 3 entries').waitFor();
  expect(await service.entries()).toEqual(['p web1 cpu']);
});

it('gives a rule conditions, previews them and saves them', async () => {
  upstream.answer = ['db1.qps', 'db2-replica.qps', 'test.qps', 'web1.qps'];
  const { id } = await service.add(
    graphiteProvider(upstream, { filters: [rule('rewrite', 'metric', '^', 'x.')] }),
  );
  const page = await openConsole(service, `/#/providers/${id}/edit`);
  const condition = (n, group) => page.getByRole('group', { name: `Condition ${n} of group ${group}` });
  await button(page, 'Only if…').click();
  await condition(0, 0).getByLabel('Expression').fill('^db');
  await button(page, 'And…').click();
  await condition(1, 0).getByLabel('Test', { exact: true }).selectOption('does not match');
  await condition(1, 0).getByLabel('Expression').fill('replica');
  await button(page, 'Or if…').click();
  await condition(0, 1).getByLabel('Expression').fill('(');
  await condition(0, 1).getByText('not a valid RE2 expression').waitFor();
  await condition(0, 1).getByLabel('Expression').fill('^test$');
  await textsOf(page.locator('.traces .badge')).toEqual(['rule 0, group 0', 'rule 0, group 1']);
  await page.setViewportSize({ width: 390, height: 800 });
  expect(await accessibilityFaults(page)).toEqual([]);
  await page.getByRole('button', { name: /^Save/ }).click();
  await expect
    .poll(service.entries)
    .toEqual(['p db1 x.qps', 'p db2-replica qps', 'p test x.qps', 'p web1 qps']);
});

it('providers can be refreshed, disabled, duplicated and deleted', async () => {
  await service.add(graphiteProvider(upstream, { settings: { token: 'hunter2' } }));
  const page = await openConsole(service, '/#/providers');
  const row = page.getByRole('listitem', { name: 'p', exact: true });
  upstream.answer = raw(500);
  await button(row, 'Refresh').click();
  await textsOf(row).toEqual([expect.stringMatching(/^p graphite failing stale Entries 62 .*HTTP 500$/)]);
  await button(row, 'Disable').click();
  await button(row, 'Enable').waitFor();

  upstream.answer = NAMES;
  await link(row, 'Duplicate').click();
  expect(await page.getByLabel('Token').inputValue()).toBe('********');
  await button(page, '62 kept').waitFor();
  await button(page, 'Save provider').click();
  await button(page, 'Enable').click();
  await page.getByText('62 added').waitFor();
  expect(upstream.requests.at(-1).headers.authorization).toBe('Bearer hunter2');

  await button(page, 'Delete').click();
  await page.keyboard.press('Escape');
  expect(await service.get('/providers')).toHaveLength(2);
  await button(page, 'Delete').click();
  await button(page, 'Delete provider').click();
  await textsOf(page.locator('.provider-name a')).toEqual(['p']);
});

describe('the editor', () => {
  it('previews rules as they are typed and moved, without asking the back end again', async () => {
    const { id } = await service.add(
      graphiteProvider(upstream, {
        settings: { headers: { 'X-Key': 'hunter2' } },
        filters: [rule('rewrite', 'metric', 'cpu', 'core')],
      }),
    );
    const page = await openConsole(service, `/#/providers/${id}/edit`);
    await button(page, '62 kept').waitFor();
    await button(page, 'Add rule').click();
    const added = page.getByRole('group', { name: 'Rule 1' });
    await added.getByLabel('Action').selectOption('discard');
    await added.getByLabel('Pattern').fill('cpu(');
    await textsOf(added.getByRole('alert')).toEqual([
      expect.stringContaining('filters[1].pattern is not a valid RE2 expression'),
    ]);
    await added.getByLabel('Pattern').fill('cpu0');
    await textsOf(page.locator('.rule-effect')).toEqual(['60 series', 'does nothing']);
    await button(added, 'Move up').press('Enter');
    await textsOf(page.locator('.rule-effect')).toEqual(['10 series', '50 series']);
    expect([await page.locator(':focus').getAttribute('aria-label'), upstream.requests.length]).toEqual([
      'Move up',
      2,
    ]);

    await button(page, 'Save provider').click();
    await link(page, '52').waitFor();
    expect([upstream.requests.at(-1).headers['x-key'], (await page.content()).includes('hunter2')]).toEqual([
      'hunter2',
      false,
    ]);
  });

  it('puts errors at their fields, and builds nested settings', async () => {
    await service.create({ name: 'taken', connector: 'rrd' });
    const page = await openConsole(service, '/#/providers/new');
    const errorOf = (label) =>
      textsOf(
        page.locator('.field', { has: page.getByLabel(label, { exact: true }) }).locator('.field-error'),
      );
    await page.getByLabel('Connector').selectOption('influxdb');
    await page.getByLabel('Name', { exact: true }).fill('taken');
    await page.getByLabel('URL', { exact: true }).fill(upstream.url);
    await button(page, 'Save provider').click();
    await errorOf('Database').toEqual(['settings.database is required']);
    await page.getByLabel('Database').fill('db');
    await page.getByLabel('Source').fill('column:host');
    await page.getByLabel('Metric', { exact: true }).fill('name\ncolumn:cpu\n');
    await button(page, 'Save provider').click();
    await errorOf('Name').toEqual(['a provider named "taken" exists already']);
    await page.keyboard.type('2');
    await page.keyboard.press('Enter');
    await link(page, 'Edit').waitFor();
    const [{ settings }] = await service.get('/providers', { fields: 'settings', filter: 'glob:*2*' });
    expect(settings).toEqual({
      url: upstream.url,
      database: 'db',
      mapping: { source: ['column:host'], metric: ['name', 'column:cpu'] },
    });
  });
});

describe('leaving the editor', () => {
  const question = (page) => page.getByRole('dialog', { name: 'Leave without saving?' });
  const description = (page) => page.getByLabel('Description');
  const heading = (page) => textsOf(page.locator('h1'));

  /** With the list and the provider's page before it in the history. */
  async function openEditor(on = service, page = undefined) {
    await on.add(graphiteProvider(upstream, { filters: [rule('sieve', 'any', '.')] }));
    page ??= await openConsole(on, '/#/overview');
    await link(page, 'Providers').click();
    await link(page, 'p').click();
    await heading(page).toEqual(['p']);
    await link(page, 'Edit').click();
    await description(page).waitFor();
    return page;
  }

  it.each([
    ['a link', (page) => link(page, 'Providers').click(), 'Providers'],
    ['Cancel', (page) => link(page, 'Cancel').click(), 'p'],
    ['Back', (page) => page.evaluate('history.back()'), 'p'],
    ['two steps back', (page) => page.evaluate('history.go(-2)'), 'Providers'],
    ['a typed hash', (page) => page.goto(`${service.url}/#/providers/new`), 'New provider'],
  ])('by %s asks first, and staying loses nothing', async (_, leave, destination) => {
    const page = await openEditor();
    const address = page.url();
    await description(page).fill('mine');
    for (const stay of [() => button(page, 'Keep editing').click(), () => page.keyboard.press('Escape')]) {
      await leave(page);
      await question(page).waitFor();
      await stay();
      await page.waitForURL(address);
      expect(await description(page).inputValue()).toBe('mine');
    }
    await leave(page);
    await button(page, 'Discard changes').click();
    await heading(page).toEqual([destination]);
    expect((await service.get('/providers'))[0].description).toBe(null);
  });

  it('does not ask once the changes are undone, and the history is as it was', async () => {
    const page = await openEditor();
    const address = page.url();
    await description(page).fill('mine');
    await link(page, 'Overview').click();
    await question(page).waitFor();
    expect(await accessibilityFaults(page)).toEqual([]);
    await button(page, 'Keep editing').click();
    await page.waitForURL(address);
    await description(page).fill('');
    await page.getByLabel('URL', { exact: true }).fill('');
    await page.getByLabel('URL', { exact: true }).fill(upstream.url);
    await button(page, 'Only if…').click();
    await button(page, 'Drop the condition').click();
    await page.reload();
    await description(page).waitFor();
    await page.goBack();
    await heading(page).toEqual(['p']);
  });

  it('lets the browser ask before a reload or closing, but not after a save', async () => {
    const page = await openEditor();
    const asked = [];
    page.removeAllListeners('dialog');
    page.on('dialog', (dialog) => dialog.dismiss().then(() => asked.push(dialog.type())));
    await description(page).fill('mine');
    await page.evaluate('setTimeout(() => location.reload())');
    await expect.poll(() => asked).toEqual(['beforeunload']);
    // page.close() would take the page's whole context with it, unasked.
    await (await page.context().newCDPSession(page)).send('Page.close');
    await expect.poll(() => asked).toEqual(['beforeunload', 'beforeunload']);
    await button(page, 'Save provider').click();
    await page.locator('.lead', { hasText: 'mine' }).waitFor();
    await page.reload();
    expect(asked).toHaveLength(2);
  });

  it('by Sign out asks first', async () => {
    const tokens = [{ name: 'ops', token: 'admin-token', role: 'admin' }];
    const guarded = await startService({ config: { auth: { tokens } }, token: 'admin-token' });
    const page = await openConsole(guarded);
    await page.getByLabel('Access token').fill('admin-token');
    await page.keyboard.press('Enter');
    await openEditor(guarded, page);
    await description(page).fill('mine');
    await button(page, 'Sign out').click();
    await button(page, 'Keep editing').click();
    expect(await description(page).inputValue()).toBe('mine');
    await button(page, 'Sign out').click();
    await button(page, 'Discard changes').click();
    await heading(page).toEqual(['Sign in']);
  });
});

describe('a new provider', () => {
  const BROKEN = '^(?P<source>[^.]+)  (?P<metric>.+';
  const pattern = (page) => page.getByLabel('Pattern', { exact: true });
  const firstTrace = (page) => textsOf(page.locator('.traces li').first());

  async function begin() {
    const page = await openConsole(service, '/#/providers/new');
    await page.getByLabel('Connector').selectOption('graphite');
    return page;
  }

  it('shows names before it has a pattern, then each step, and needs both pattern and name', async () => {
    const page = await begin();
    await page.getByLabel('URL', { exact: true }).fill(upstream.url);
    await page.keyboard.press('Tab');
    await firstTrace(page).toEqual(['web0.cpu0 unmatched']);
    await button(page, 'Save provider').click();
    await textsOf(page.locator('.field-error')).toEqual(['name is required']);
    await page.getByLabel('Name', { exact: true }).fill('p');
    await button(page, 'Save provider').click();
    await textsOf(page.locator('.field-error')).toEqual(['settings.pattern is required']);

    await pattern(page).fill(PATTERN);
    for (const [position, from, into] of [
      [0, 'cpu', 'core.'],
      [1, '0$', 'first'],
    ]) {
      await button(page, 'Add rule').click();
      const added = page.getByRole('group', { name: `Rule ${position}` });
      await pattern(added).fill(from);
      await added.getByLabel('Into').fill(into);
    }
    await firstTrace(page).toEqual([
      'web0.cpu0 rule 0 metric cpu0 → core.0 rule 1 metric core.0 → core.first web0 › core.first',
    ]);
    await textsOf(page.locator('.traces li').first().locator('mark')).toEqual(['pu', 'ore.', '0', 'first']);
  });

  it('shows names beside a broken pattern, which is quoted as typed', async () => {
    const page = await begin();
    await pattern(page).fill(BROKEN);
    await page.getByLabel('URL', { exact: true }).fill(upstream.url);
    await page.keyboard.press('Tab');
    await firstTrace(page).toEqual(['web0.cpu0 unmatched']);
    expect(await page.locator('.field-error').innerText()).toBe(
      `settings.pattern is not a valid RE2 expression: missing ): ${BROKEN}`,
    );
  });
});

it("a provider's page leads to its data, or says what stands in the way", async () => {
  const release = upstream.hold();
  const id = await service.create(graphiteProvider(upstream));
  const page = await openConsole(service, `/#/providers/${id}`);
  const banner = page.getByRole('region', { name: 'Its data' });
  async function expectAfter(answer, text, target) {
    upstream.answer = answer;
    await button(page, 'Refresh').click();
    await banner.getByText(text).waitFor();
    expect(await banner.getByRole('link').getAttribute('href')).toBe(target);
  }

  await banner.getByText('Listing its series').waitFor();
  expect(await button(banner, 'See the data').isDisabled()).toBe(true);
  release([]);
  await banner.getByText('The back end gave no series').waitFor();
  await expectAfter(raw(500), 'The refresh failed', `#/providers/${id}/edit`);
  await textsOf(page.getByRole('alert')).toEqual([(await service.status(id)).error]);
  await expectAfter(['undivided'], 'keep none of its series', `#/providers/${id}/edit`);
  await expectAfter(['a&b.x', 'a&b.y'], '2 entries from a&b', '#/sources?name=a%26b');
  await expectAfter(NAMES, '62 entries from 12 sources', '#/explore?provider=p');
  await expectAfter(raw(500), 'the last refresh that worked', '#/explore?provider=p');
  await button(page, 'Disable').click();
  await textsOf(banner).toEqual([expect.stringMatching(/^Disabled .* enabled\.$/)]);
});
