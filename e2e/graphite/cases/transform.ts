import { NOW } from '../support/whisper-data';

/** Gaps, negative values, a counter, zeros, only gaps, and three different steps. */
const ALL = 'lab.{web10,db1,mixed}.*.*';
const CPU = 'lab.web*.cpu.*';
const WHOLE = 'lab.web1.cpu.user';
/** Five seconds into a step, where graphite-web's timeSlice keeps the right points. */
const [EARLY, LATE] = [NOW - 9000 + 5, NOW - 6000 + 5];

/** Calls in which $ stands for a list of series. */
export const CALLS = [
  ...['absolute($)', 'invert($)', 'squareRoot($)', 'minMax($)', 'offsetToZero($)'],
  ...['exp(scale($,0.001))', 'sigmoid(scale($,0.01))', 'logit(scale($,0.01))'],
  ...[
    'scale($,8)',
    'scale($,-0.000001234567)',
    'scale($,"2.5")',
    'scale($,0)',
    'offset($,-7.25)',
    'offset($,1e9)',
  ],
  ...['add($,3)', 'add($,-2.75)', 'pow($,2)', 'pow($,-0.5)', 'pow($,0)', 'pow($,400)'],
  ...['scaleToSeconds($,1)', 'scaleToSeconds($,90.5)', 'log($)', 'log($,2)', 'log($,2.5)'],
  ...[
    'round($)',
    'round($,0)',
    'round($,1)',
    'round($,3)',
    'round($,-1)',
    'round(scale($,0.08),2)',
    'round($,400)',
  ],
  ...[
    'keepLastValue($)',
    'keepLastValue($,1)',
    'keepLastValue($,7)',
    'keepLastValue($,0)',
    'keepLastValue($,INF)',
  ],
  ...['interpolate($)', 'interpolate($,1)', 'interpolate($,limit=7)', 'isNonNull($)', 'changed($)'],
  ...['transformNull($)', 'transformNull($,0)', 'transformNull($,-1.5)', 'transformNull($,1,lab.none)'],
  ...['derivative($)', 'nonNegativeDerivative($)', 'perSecond($)', 'integral($)'],
  ...['integralByInterval($,"10min")', 'integralByInterval($,"-7min")', 'integralByInterval($,"20s")'],
  ...['delay($,3)', 'delay($,-4)', 'delay($,5000)', 'delay($,-5000)'],
  ...[
    'summarize($,"10min")',
    'summarize($,"7min","avg")',
    'summarize($,"7min","max",true)',
    'summarize($,"1d")',
  ],
  ...['summarize($,"4min")', 'summarize($,"45s","last")', 'summarize(setXFilesFactor($,0.8),"10min")'],
  ...['smartSummarize($,"10min")', 'smartSummarize($,"7min","min")', 'smartSummarize($,"1h","sum",true)'],
  ...['smartSummarize($,"1h","avg","hours")', 'smartSummarize($,"10min",alignTo="minutes")'],
  ...['hitcount($,"10min")', 'hitcount($,"7min")', 'hitcount($,"45s")', 'hitcount($,"1d")'],
  ...['hitcount($,"1h",true)', 'hitcount($,"7min",true)', 'hitcount($,"30s",true)'],
  ...['consolidateBy($,"max")', 'cumulative($)', 'setXFilesFactor($,0.5)', 'xFilesFactor($,1)'],
  ...['alpha($,0.5)', 'color($,"red")', 'lineWidth($,2)', 'secondYAxis($)', 'drawAsInfinite($)'],
  ...['dashed($)', 'dashed($,2)', 'dashed($,2.5)', 'fallbackSeries($,lab.none)'],
];

/** Those that graphite-web gets right only where all series have the same step. */
export const CALLS_ON_ONE_STEP = [
  ...[
    'timeShift($,"1h")',
    'timeShift($,"-1d")',
    'timeShift($,"+30min")',
    'timeShift($,"100s")',
    'timeShift($,"+55s")',
  ],
  ...['timeShift($,"1h",false)', 'timeShift($,"1h",true,true)', 'timeShift($,"1h",alignDST=true)'],
  ...['timeShift(summarize($,"1h"),"90min")', 'timeShift(timeShift($,"1h"),"25s")'],
  ...['timeStack($,"1h")', 'timeStack($,"+10min",1,3)', 'timeStack($,"100s",-1,2)'],
  `timeSlice($,"${EARLY}","${LATE}")`,
  ...['stacked($)', 'stacked($,"a")', 'stacked($,stackName="a")'],
  'transformNull($,-1,lab.web2.cpu.*)',
  'transformNull($,0,lab.web1.cpu.system)',
];

const AGGREGATIONS = 'average avg_zero count current diff median multiply range rangeOf stddev total'.split(
  ' ',
);

export const TARGETS = [
  ...CALLS.map((call) => call.replace('$', ALL)),
  ...CALLS_ON_ONE_STEP.map((call) => call.replace('$', 'lab.{web10,db1}.*.*')),
  ...AGGREGATIONS.map((name) => `summarize(${CPU},"5min","${name}")`),
  ...['days', 'weeks', 'weeks4', 'weeks7', 'seconds'].map(
    (unit) => `smartSummarize(${CPU},"6h","sum","${unit}")`,
  ),
  `hitcount(${CPU},"1d",true)`,
  ...['nonNegativeDerivative', 'perSecond'].flatMap((name) =>
    ['127', '100', '100,20', 'None,20', 'minValue=0'].map((range) => `${name}(${WHOLE},${range})`),
  ),
  'timeStack(lab.mixed.load.slow)',
  'timeShift(lab.mixed.load.slow,"7d")',
  'timeShift(time("t"),"100s")',
  'timeShift(constantLine(1),"1h")',
  'summarize(constantLine(2),"1h")',
  `fallbackSeries(lab.none,${CPU})`,
  'fallbackSeries(lab.none,constantLine(0))',
  'areaBetween(lab.web1.cpu.*)',
  ...[
    'time("t")',
    'timeFunction("a.b",7)',
    'identity("i")',
    'sin("s")',
    'sinFunction("s",3,45)',
    'sin("s",0.5)',
  ],
  ...['constantLine(100)', 'constantLine(-0.25)', 'threshold(5)', 'threshold(5,"limit","red")'],
  ...[`verticalLine("${EARLY}","deploy")`, `verticalLine("${EARLY}","deploy","red")`],
  // One step as long as the period leaves only the first value, which is not random.
  ...['randomWalk("r",86400)', 'randomWalkFunction("r",86400)'],
  'transformNull(events("no","such"))',
];
