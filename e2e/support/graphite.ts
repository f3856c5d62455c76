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

/** POSTs a form to /graphite/render, as Grafana does. A list gives its parameter several times. */
export function render({ url }, parameters, headers = {}) {
  const fields = Object.entries({ format: 'json', ...parameters }).flatMap(([name, values]) =>
    [values].flat().map((value) => [name, String(value)]),
  );
  return fetch(`${url}/graphite/render`, { method: 'POST', headers, body: new URLSearchParams(fields) });
}

/** The series of a JSON render. Throws the message of a refusal. */
export async function rendered(service, parameters) {
  const reply = await render(service, parameters);
  const body = await reply.json();
  if (!reply.ok) throw new Error(`${reply.status} ${body.message}`);
  return body;
}
