import { useEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import { formatValue } from '../components/format';

const HEIGHT = 220;
const FROM_ZERO: uPlot.Range.Limit = { pad: 0.1, soft: 0, mode: 1 };

interface ChartProps {
  label: string;
  points: [number, number | null][];
  period: [number, number];
  onZoom: (start: number, end: number) => void;
}

function draw(element: HTMLElement, { points, period, onZoom }: ChartProps): uPlot {
  const style = getComputedStyle(element);
  const color = (name: string) => style.getPropertyValue(name);
  const axis = {
    stroke: color('--muted'),
    font: `12px ${style.fontFamily}`,
    grid: { stroke: color('--line'), width: 1 },
    ticks: { show: false },
  };
  const options: uPlot.Options = {
    width: element.clientWidth,
    height: HEIGHT,
    // A filled area is read from zero.
    scales: { x: { range: period }, y: { range: { min: FROM_ZERO, max: FROM_ZERO } } },
    axes: [
      { ...axis, size: 44, space: 80 },
      { ...axis, size: 56, values: (_, ticks) => ticks.map(formatValue) },
    ],
    series: [
      { label: 'Time' },
      {
        label: 'Value',
        stroke: color('--accent'),
        fill: `${color('--accent')}22`,
        width: 1.5,
        points: { fill: color('--accent') },
      },
    ],
    cursor: { y: false, drag: { setScale: false } },
    hooks: {
      setSelect: [
        (plot) => {
          const { left, width } = plot.select;
          if (width > 5)
            onZoom(Math.floor(plot.posToVal(left, 'x')), Math.ceil(plot.posToVal(left + width, 'x')));
        },
      ],
    },
  };
  return new uPlot(options, [points.map(([time]) => time), points.map(([, value]) => value)], element);
}

export function Chart(props: ChartProps) {
  const holder = useRef<HTMLDivElement>(null);
  const latest = useRef(props);
  latest.current = props;

  useEffect(() => {
    const element = holder.current;
    if (!element) return;
    const create = () =>
      draw(element, { ...props, onZoom: (start, end) => latest.current.onZoom(start, end) });
    let plot = create();
    const observer = new ResizeObserver(() => plot.setSize({ width: element.clientWidth, height: HEIGHT }));
    observer.observe(element);
    // A canvas does not follow the style sheet's colours by itself.
    const scheme = matchMedia('(prefers-color-scheme: dark)');
    scheme.onchange = () => {
      plot.destroy();
      plot = create();
    };
    return () => {
      scheme.onchange = null;
      observer.disconnect();
      plot.destroy();
    };
  }, [props.points]);

  return <div class="chart" ref={holder} role="img" aria-label={props.label} />;
}
