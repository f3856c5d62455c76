import * as replies from '@metricat/replies';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { ask, token } from '../api/client';
import { useLoad } from '../api/use-load';
import { Loaded } from '../components/loaded';
import { Empty, Page } from '../components/page';
import { EditorPage } from '../editor/editor-page';
import { ExplorePage } from '../explore/explore-page';
import { OverviewPage } from '../overview/overview-page';
import { ProviderPage } from '../providers/provider-page';
import { ProvidersPage } from '../providers/providers-page';
import logo from './logo.svg';
import { Rights, useRights } from './rights';
import { go, linkTo, type Route, useRoute } from './route';
import { SignIn } from './sign-in';

const SECTIONS = { explore: 'Explore', providers: 'Providers', overview: 'Overview' };

function CurrentPage({ segments: [section = 'explore', id, verb], query }: Route) {
  const { canEdit } = useRights();
  const isEditor = id === 'new' || verb === 'edit';
  if (section === 'explore') return <ExplorePage query={query} />;
  if (section === 'overview') return <OverviewPage />;
  if (section === 'sign-in') return <SignIn onDone={() => go(linkTo('providers'), { replace: true })} />;
  if (section === 'providers' && id === undefined) return <ProvidersPage />;
  if (section === 'providers' && id && !isEditor) return <ProviderPage key={id} id={id} />;
  if (section === 'providers' && canEdit)
    return <EditorPage key={location.hash} id={id === 'new' ? undefined : id} copyOf={query.from} />;
  return (
    <Page title={isEditor ? 'Not allowed' : 'Not found'}>
      <Empty title={isEditor ? 'You cannot edit providers here' : 'There is no such page'}>
        <a href={linkTo('explore')}>Explore the catalog</a>
      </Empty>
    </Page>
  );
}

function Header({
  section,
  isReader,
  hasAccess,
}: {
  section: string;
  isReader: boolean;
  hasAccess: boolean;
}) {
  const { canEdit } = useRights();
  return (
    <header class="top">
      <a class="brand" href={linkTo('explore')}>
        <img src={logo} alt="" width={24} height={24} />
        metricat
      </a>
      <nav aria-label="Sections">
        {hasAccess &&
          Object.entries(SECTIONS).map(([path, label]) => (
            <a key={path} href={linkTo(path)} aria-current={path === section ? 'page' : undefined}>
              {label}
            </a>
          ))}
      </nav>
      {hasAccess && !canEdit && <span class="badge">read-only</span>}
      {token.get() ? (
        <button onClick={() => token.set(undefined)}>Sign out</button>
      ) : (
        isReader && (
          <a class="button" href={linkTo('sign-in')}>
            Sign in
          </a>
        )
      )}
    </header>
  );
}

export function App() {
  const route = useRoute();
  const [bearer, setBearer] = useState(token.get());
  useEffect(() => token.changes.addEventListener('change', () => setBearer(token.get())), []);
  const access = useLoad((signal) => ask('OPTIONS', '', replies.options, { signal }), bearer);

  // A link that leads to another page is gone with its own, and would leave the keyboard's focus nowhere.
  const main = useRef<HTMLElement>(null);
  const path = route.segments.join('/');
  useLayoutEffect(() => {
    if (path && !main.current?.contains(document.activeElement)) main.current?.focus();
    scrollTo(0, 0);
  }, [path]);

  const given = access.error ? undefined : access.data;
  const isAdmin = given?.role === 'admin';
  return (
    <Rights.Provider value={{ canEdit: isAdmin && !given.read_only, canRefresh: isAdmin }}>
      <Header
        section={route.segments[0] ?? 'explore'}
        isReader={given?.role === 'reader'}
        hasAccess={given !== undefined}
      />
      <main ref={main} tabIndex={-1}>
        {access.error?.status === 401 ? (
          <SignIn />
        ) : (
          <Loaded load={access}>{() => <CurrentPage {...route} />}</Loaded>
        )}
      </main>
    </Rights.Provider>
  );
}
