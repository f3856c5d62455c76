import { counted } from '@metricat/base';
import { token } from '../api/client';
import { useHealth } from './health';
import { askToLeave } from './leave-guard';
import logo from './logo.svg';
import { useRights } from './rights';
import { linkTo } from './route';

const SECTIONS = {
  explore: 'Explore',
  sources: 'Sources',
  chart: 'Chart',
  overview: 'Overview',
  providers: 'Providers',
};

function Failures() {
  const { failing } = useHealth();
  const [first] = failing;
  if (!first) return null;
  const isOne = failing.length === 1;
  return (
    <a class="badge bad name failures" href={linkTo(isOne ? `providers/${first.id}` : 'providers')}>
      {isOne ? `${first.name} is failing` : `${counted(failing.length, 'provider')} are failing`}
    </a>
  );
}

/** Without a `role`, the caller has no access yet. */
export function Header({ section, role }: { section: string; role: string | undefined }) {
  const { canEdit } = useRights();
  return (
    <header class="top">
      <a class="brand" href={linkTo('explore')}>
        <img src={logo} alt="" width={24} height={24} />
        metricat
      </a>
      <nav aria-label="Sections">
        {role &&
          Object.entries(SECTIONS).map(([path, label]) => (
            <a key={path} href={linkTo(path)} aria-current={path === section ? 'page' : undefined}>
              {label}
            </a>
          ))}
      </nav>
      <Failures />
      {role && !canEdit && <span class="badge">read-only</span>}
      {token.get() ? (
        <button onClick={() => askToLeave(() => token.set(undefined))}>Sign out</button>
      ) : (
        role === 'reader' && (
          <a class="button" href={linkTo('sign-in')}>
            Sign in
          </a>
        )
      )}
    </header>
  );
}
