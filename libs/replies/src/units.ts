/** A size at which a value gets another symbol: 1024 and "KiB". */
export type Rung = readonly [size: number, symbol: string];

export interface Unit {
  /** Turns a stored value into the base unit, so that kilobits and bits can share an axis. */
  factor: number;
  /** From small to large. */
  rungs: readonly Rung[];
  /** The same for units that have the same base. */
  base: string;
  /** What is counted, where the symbols do not say it: "packets". */
  caption?: string;
}

const THOUSANDS = ['', 'k', 'M', 'G', 'T', 'P', 'E'];

const decimal = (symbol: string): Rung[] => THOUSANDS.map((prefix, n) => [1000 ** n, ` ${prefix}${symbol}`]);
const physical = (symbol: string): Rung[] => [
  [1e-6, ` µ${symbol}`],
  [1e-3, ` m${symbol}`],
  ...decimal(symbol),
];
const alone = (symbol: string): Rung[] => [[1, symbol]];

const RUNGS = {
  count: THOUSANDS.map((prefix, n): Rung => [1000 ** n, prefix]),
  bytes: ['', 'Ki', 'Mi', 'Gi', 'Ti', 'Pi', 'Ei'].map((prefix, n): Rung => [1024 ** n, ` ${prefix}B`]),
  bits: decimal('bit'),
  seconds: [
    [1e-9, ' ns'],
    [1e-6, ' µs'],
    [1e-3, ' ms'],
    [1, ' s'],
    [60, ' min'],
    [3600, ' h'],
    [86_400, ' d'],
    [365 * 86_400, ' y'],
  ],
  percent: alone('%'),
  celsius: alone(' °C'),
  hertz: decimal('Hz'),
  volts: physical('V'),
  amperes: physical('A'),
  watts: physical('W'),
  joules: physical('J'),
} satisfies Record<string, Rung[]>;

/** How stores spell units. Netdata's KB and MB are multiples of 1024. */
const SPELLINGS: [spelling: RegExp, base: keyof typeof RUNGS, factor: number][] = [
  [/^(?:B|[Bb]ytes?|octets)$/, 'bytes', 1],
  [/^(?:Ki?B|kilobytes)$/, 'bytes', 1024],
  [/^(?:Mi?B|megabytes)$/, 'bytes', 1024 ** 2],
  [/^(?:Gi?B|gigabytes)$/, 'bytes', 1024 ** 3],
  [/^bits?$/, 'bits', 1],
  [/^(?:kbit|kilobits)$/, 'bits', 1e3],
  [/^(?:Mbit|megabits)$/, 'bits', 1e6],
  [/^(?:s|[Ss]econds?)$/, 'seconds', 1],
  [/^(?:ms|milliseconds)$/, 'seconds', 1e-3],
  [/^(?:us|µs|microseconds)$/, 'seconds', 1e-6],
  [/^(?:ns|nanoseconds)$/, 'seconds', 1e-9],
  [/^(?:%|percent|percentage)$/, 'percent', 1],
  [/^ratio$/, 'percent', 100],
  [/^[Cc]elsius$/, 'celsius', 1],
  [/^(?:Hz|hertz)$/, 'hertz', 1],
  [/^MHz$/, 'hertz', 1e6],
  [/^[Vv]olts$/, 'volts', 1],
  [/^[Aa]mperes?$/, 'amperes', 1],
  [/^[Ww]atts?$/, 'watts', 1],
  [/^joules$/, 'joules', 1],
];

const PER_SECOND = /(?:\/s|\/second|_per_second)$/;

/** Reads a store's word for a unit, such as "kilobits/s". One that it does not know is a count of that. */
export function unitOf(text: string | null | undefined): Unit {
  const word = text?.replace(PER_SECOND, '') ?? '';
  const per = word === (text ?? '') ? '' : '/s';
  const [, base = 'count', factor = 1] = SPELLINGS.find(([spelling]) => spelling.test(word)) ?? [];
  // Seconds spent in each second are a share of the time.
  if (per && base === 'seconds') return { base: 'percent', rungs: RUNGS.percent, factor: factor * 100 };
  const rungs = RUNGS[base].map(([size, symbol]): Rung => [size, symbol + per]);
  const caption = base === 'count' && word ? word : undefined;
  return { base: (caption ?? base) + per, rungs, factor, caption };
}
