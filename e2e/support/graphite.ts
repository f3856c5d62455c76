import { raw } from './stand-in';

export const targetsOf = ({ body, query }) => new URLSearchParams(body || query).getAll('target');

/** Of `{ name: points }`. It answers in another order than it was asked, and leaves out what it does not have. */
export const graphiteWith = (data) => (request) => {
  if (request.path.endsWith('index.json')) return Object.keys(data);
  const targets = targetsOf(request).reverse();
  if (targets.some((target) => data[target] === 'broken')) return raw(500, 'cannot read');
  return targets
    .filter((target) => data[target])
    .map((target) => ({ target, datapoints: data[target].map(([time, value]) => [value, time]) }));
};
