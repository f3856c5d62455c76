import { expect, it } from 'vitest';
import { SCRIPTED, scripted } from '../support/programs';
import { startService } from '../support/service';
import { accessibilityFaults, openConsole, textsOf } from './browser';

it("a program's options are edited as JSON", async () => {
  const service = await startService({
    config: { upstreams: { programs: [{ name: 'scripted', command: SCRIPTED }] } },
  });
  const { provider } = scripted();
  const { id } = await service.add(provider);
  const page = await openConsole(service, `/#/providers/${id}/edit`);
  const box = page.getByRole('textbox', { name: 'Options' });
  expect(JSON.parse(await box.inputValue())).toEqual(provider.settings.options);

  await box.fill('{"unfinished":');
  await box.blur();
  await page.locator('.field-error', { hasText: 'settings.options must be an object' }).waitFor();
  const options = { ...provider.settings.options, nested: { sizes: [1, '2', null], on: false } };
  await box.fill(JSON.stringify(options));
  await box.blur();
  await textsOf(page.locator('.traces li')).toEqual([expect.stringContaining('h/a/a')]);
  expect(await accessibilityFaults(page)).toEqual([]);
  await page.getByRole('button', { name: /^Save/ }).click();
  await expect.poll(async () => (await service.get(`/providers/${id}`)).settings.options).toEqual(options);
});
