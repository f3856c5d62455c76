export { type SelectedSeries, selectSeries } from './select-series';
