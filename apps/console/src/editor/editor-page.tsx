import * as replies from '@metricat/replies';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { ApiError, ask, send } from '../api/client';
import { useAction } from '../api/use-action';
import { useLoad } from '../api/use-load';
import { LeaveGuard, leaveWithoutAsking } from '../app/leave-guard';
import { go, linkTo } from '../app/route';
import { Loaded } from '../components/loaded';
import { Notice, Page } from '../components/page';
import '../styles/editor.css';
import { ConnectorChoice } from './connector-choice';
import { type Basis, type Draft, draftFrom, errorsByField, fingerprintOf, requestFor } from './draft';
import { GeneralFields } from './general-fields';
import { PreviewPane } from './preview-pane';
import { RuleList } from './rule-list';
import { SettingsForm } from './settings-form';
import { usePreview } from './use-preview';

/** Gives the provider's id. */
async function save(draft: Draft, basis: Basis | undefined): Promise<string> {
  const request = requestFor(draft, basis);
  const { id } = request.body;
  try {
    const reply = await (id ? send('PUT', `providers/${id}`, request) : send('POST', 'providers', request));
    return id ?? reply.headers.get('Location')?.split('/').pop() ?? '';
  } catch (error) {
    const isTaken = error instanceof ApiError && error.status === 409;
    throw isTaken
      ? new ApiError(error.message, error.status, [{ field: 'name', message: error.message }])
      : error;
  }
}

/** On a narrow screen it is below the whole form. */
function showPreview(): void {
  const pane = document.querySelector<HTMLElement>('.preview');
  pane?.focus({ preventScroll: true });
  pane?.scrollIntoView();
}

function Editor({ connectors, basis }: { connectors: replies.Connector[]; basis: Basis | undefined }) {
  const [draft, setDraft] = useState(() => draftFrom(basis));
  const [untouched] = useState(() => fingerprintOf(draft));
  const [entered, setEntered] = useState(draft.settings);
  // The controls keep their own text, so they start anew when the settings are replaced.
  const [generation, setGeneration] = useState(0);
  const preview = usePreview(draft, entered, basis);
  const saving = useAction();
  const form = useRef<HTMLFormElement>(null);
  useLayoutEffect(
    () => form.current?.querySelector<HTMLElement>('[aria-invalid="true"]')?.focus(),
    [saving.error],
  );

  // What has not been filled in yet is no mistake until someone tries to save.
  const liveErrors = preview.error?.errors.filter(({ message }) => !message.endsWith('is required')) ?? [];
  const errorAt = errorsByField([...(saving.error?.errors ?? []), ...liveErrors]);
  const schema = connectors.find(({ name }) => name === draft.connector)?.schema;
  const isStored = basis?.isCopy === false;

  function edit(next: Draft): void {
    saving.dismiss();
    setDraft(next);
  }
  function replace(next: Draft): void {
    edit(next);
    setEntered(next.settings);
    setGeneration(generation + 1);
  }
  function submit(event: Event): void {
    event.preventDefault();
    saving.run(async () => {
      const id = await save(draft, basis);
      leaveWithoutAsking(() => go(linkTo(`providers/${id}`)));
    });
  }

  return (
    <Page title={isStored ? `Edit ${basis.provider.name}` : 'New provider'}>
      <div class="editor">
        <form class="stack" ref={form} noValidate onSubmit={submit}>
          <section class="card stack">
            <h2>Back end</h2>
            <ConnectorChoice
              connectors={connectors}
              draft={draft}
              error={errorAt('connector')}
              onChoose={replace}
            />
            <div class="stack" onFocusOut={() => setEntered(draft.settings)}>
              {schema && (
                <SettingsForm
                  key={generation}
                  schema={schema}
                  settings={draft.settings}
                  errorAt={errorAt}
                  onChange={(settings) => edit({ ...draft, settings })}
                />
              )}
            </div>
          </section>
          <section class="card stack">
            <h2>Rules</h2>
            <RuleList
              rules={draft.filters}
              effects={preview.isLoading || preview.error ? undefined : preview.data?.rules}
              errorAt={errorAt}
              onChange={(filters) => edit({ ...draft, filters })}
            />
          </section>
          <section class="card stack">
            <h2>Provider</h2>
            <GeneralFields draft={draft} errorAt={errorAt} onChange={edit} />
          </section>
          {saving.error && <Notice tone="bad">Not saved: {saving.error.message}</Notice>}
          <div class="save-bar actions">
            <button type="button" class="to-preview" onClick={showPreview}>
              Preview ↓
            </button>
            <a class="button" href={linkTo(isStored ? `providers/${basis.provider.id}` : 'providers')}>
              Cancel
            </a>
            <button class="primary" disabled={saving.isBusy}>
              Save provider
            </button>
          </div>
        </form>
        <PreviewPane key={draft.connector} load={preview} hasSettings={Object.keys(entered).length > 0} />
      </div>
      {fingerprintOf(draft) !== untouched && <LeaveGuard />}
    </Page>
  );
}

/** For the provider with `id`, for a copy of another, or for a new one. */
export function EditorPage({ id, copyOf }: { id?: string; copyOf?: string }) {
  const storedId = id ?? copyOf;
  const load = useLoad(
    (signal) =>
      Promise.all([
        ask('GET', 'connectors', replies.connectors, { signal }),
        storedId
          ? ask('GET', `providers/${encodeURIComponent(storedId)}`, replies.provider, { signal })
          : undefined,
      ]),
    storedId,
  );
  return (
    <Loaded load={load}>
      {([connectors, provider]) => (
        <Editor connectors={connectors} basis={provider && { provider, isCopy: id === undefined }} />
      )}
    </Loaded>
  );
}
