import { startGraphite } from '../../backends/support/servers';

/** A whole day, well in the past of any clock that the tests meet, so that no step is still being filled. */
export const NOW = (Math.floor(Date.now() / 86_400_000) - 1) * 86_400;
export const [FROM, UNTIL] = [NOW - 3 * 3600 + 70, NOW - 3600 + 200];

/** The same on each run, and with no order or rhythm that a fault could hide in. */
const noise = (seed, n) => ((Math.imul(n + 1, 2654435761 + 2 * seed * 40503) >>> 7) % 2000) / 16;
const holed = (seed, n) => n % 17 === seed || (n % 60 >= 20 + seed && n % 60 < 27 + seed);

/** By name: the step, the days of history, and the value of the nth step, if it has one. */
const SERIES = {
  'lab.web1.cpu.user': [60, 2, (n) => noise(1, n)],
  'lab.web1.cpu.system': [60, 2, (n) => (holed(2, n) ? null : noise(2, n) / 4)],
  'lab.web2.cpu.user': [60, 2, (n) => (holed(3, n) ? null : noise(3, n) * 2)],
  'lab.web2.cpu.system': [60, 2, (n) => (holed(3, n) ? null : Math.floor(noise(4, n) / 40))],
  'lab.web10.cpu.user': [60, 2, (n) => (holed(5, n) ? null : noise(5, n) - 60)],
  'lab.web10.cpu.system': [60, 2, (n) => (n % 9 === 0 ? noise(6, n) : null)],
  'lab.db1.net.bytes': [60, 2, (n) => (holed(7, n) ? null : (n * 700 + Math.floor(noise(7, n))) % 32_768)],
  'lab.db1.net.errors': [60, 2, () => 0],
  'lab.db1.net.silent': [60, 2, () => null],
  'lab.mixed.load.fast': [10, 1, (n) => (holed(8, n) ? null : noise(8, n))],
  'lab.mixed.load.medium': [60, 2, (n) => noise(9, n)],
  'lab.mixed.load.slow': [300, 9, (n) => (n % 11 === 3 ? null : noise(10, n) + (n % 288))],
};

export async function startGraphiteWithData() {
  const graphite = await startGraphite();
  for (const [name, [step, days, valueOf]] of Object.entries(SERIES)) {
    const points = Array.from({ length: (days * 86_400) / step }, (_, n) => [
      NOW - days * 86_400 + n * step,
      valueOf(n),
    ]);
    graphite.write(
      name,
      points.filter(([, value]) => value !== null),
      [`${step}:${(12 * 86_400) / step}`],
    );
  }
  return graphite;
}
