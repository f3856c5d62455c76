import * as replies from '@metricat/replies';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { ask, token } from '../api/client';
import { useLoad } from '../api/use-load';
import { ChartPage } from '../charts/chart-page';
import { Loaded } from '../components/loaded';
import { Empty, Page } from '../components/page';
import { EditorPage } from '../editor/editor-page';
import { ExplorePage } from '../explore/explore-page';
import { OverviewPage } from '../overview/overview-page';
import { ProviderPage } from '../providers/provider-page';
import { ProvidersPage } from '../providers/providers-page';
import { SourcePage } from '../sources/source-page';
import { SourcesPage } from '../sources/sources-page';
import { Header } from './header';
import { Health, useWatchedHealth } from './health';
import { Rights, useRights } from './rights';
import { go, linkTo, type Route, useRoute } from './route';
import { SignIn } from './sign-in';

function CurrentPage({ segments: [section = 'explore', id, verb], parameters }: Route) {
  const { canEdit } = useRights();
  const isEditor = id === 'new' || verb === 'edit';
  if (section === 'explore') return <ExplorePage state={parameters} />;
  if (section === 'chart') return <ChartPage state={parameters} />;
  if (section === 'sources' && parameters.get('name'))
    return <SourcePage key={parameters.get('name')} state={parameters} />;
  if (section === 'sources') return <SourcesPage state={parameters} />;
  if (section === 'overview') return <OverviewPage />;
  if (section === 'sign-in') return <SignIn onDone={() => go(linkTo('providers'), { replace: true })} />;
  if (section === 'providers' && id === undefined) return <ProvidersPage />;
  if (section === 'providers' && id && !isEditor) return <ProviderPage key={id} id={id} />;
  if (section === 'providers' && canEdit)
    return (
      <EditorPage
        key={`${id}?${parameters.toString()}`}
        id={id === 'new' ? undefined : id}
        copyOf={parameters.get('from') ?? undefined}
      />
    );
  return (
    <Page title={isEditor ? 'Not allowed' : 'Not found'}>
      <Empty title={isEditor ? 'You cannot edit providers here' : 'There is no such page'}>
        <a href={linkTo('explore')}>Explore the catalog</a>
      </Empty>
    </Page>
  );
}

export function App() {
  const route = useRoute();
  const [bearer, setBearer] = useState(token.get());
  useEffect(() => token.changes.addEventListener('change', () => setBearer(token.get())), []);
  const access = useLoad((signal) => ask('OPTIONS', '', replies.options, { signal }), bearer);

  // A link that leads to another page is gone with its own, and would leave the keyboard's focus nowhere.
  const main = useRef<HTMLElement>(null);
  const path = [
    route.segments.join('/') || 'explore',
    ...(route.segments[0] === 'sources' ? [route.parameters.get('name')] : []),
  ].join('/');
  useLayoutEffect(() => {
    if (location.hash && !main.current?.contains(document.activeElement)) main.current?.focus();
    scrollTo(0, 0);
  }, [path]);

  const given = access.error ? undefined : access.data;
  const health = useWatchedHealth(given !== undefined);
  const isAdmin = given?.role === 'admin';
  return (
    <Rights.Provider value={{ canEdit: isAdmin && !given.read_only, canRefresh: isAdmin }}>
      <Health.Provider value={health}>
        <Header section={route.segments[0] ?? 'explore'} role={given?.role} />
        <main ref={main} tabIndex={-1}>
          {access.error?.status === 401 ? (
            <SignIn />
          ) : (
            <Loaded load={access}>{() => <CurrentPage {...route} />}</Loaded>
          )}
        </main>
      </Health.Provider>
    </Rights.Provider>
  );
}
