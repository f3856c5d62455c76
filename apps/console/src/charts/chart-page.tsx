import { linkTo, queryOf } from '../app/route';
import { Page } from '../components/page';
import { ChartPanel } from './chart-panel';

export function ChartPage({ state }: { state: URLSearchParams }) {
  const explore = linkTo('explore', queryOf(state));
  return (
    <Page title="Chart">
      <div class="chart-page">
        <ChartPanel
          state={state}
          actions={
            <a class="button" href={explore}>
              Add entries
            </a>
          }
          hint={
            <p>
              Type an expression above, or <a href={explore}>pick entries from the catalog</a>.
            </p>
          }
        />
      </div>
    </Page>
  );
}
