import { useState } from 'preact/hooks';
import { ApiError, send, token } from '../api/client';
import { useAction } from '../api/use-action';
import { Field } from '../components/field';
import { Page } from '../components/page';

export function SignIn({ onDone }: { onDone?: () => void }) {
  const [text, setText] = useState('');
  const action = useAction();

  async function signIn(): Promise<void> {
    const given = text.trim();
    if (!given) throw new ApiError('A token is required');
    if (!/^[!-~]+$/.test(given)) throw new ApiError('A token is ASCII text without spaces');
    await send('OPTIONS', '', { token: given });
    token.set(given);
    onDone?.();
  }

  return (
    <div class="narrow">
      <Page title="Sign in">
        <form
          class="card stack"
          onSubmit={(event) => {
            event.preventDefault();
            action.run(signIn);
          }}
        >
          <Field
            label="Access token"
            hint="From whoever runs this instance. It is kept until you close this tab."
            error={action.error?.message}
          >
            {(props) => (
              <input
                {...props}
                type="password"
                autofocus
                value={text}
                onInput={(event) => setText(event.currentTarget.value)}
              />
            )}
          </Field>
          <button class="primary" disabled={action.isBusy}>
            Sign in
          </button>
        </form>
      </Page>
    </div>
  );
}
