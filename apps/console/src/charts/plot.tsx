import { useEffect, useRef, useState } from 'preact/hooks';
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import { amend } from '../app/route';
import { useIsDark } from '../components/use-is-dark';
import { type Period, zoomTo } from './period';
import { plotData, plotOptions } from './plot-options';
import { type Cursor, Readout } from './readout';
import type { Trace } from './traces';

const LEAST_DRAG = 6;
const REACH_PIXELS = 12;

/** All plots of a page show one period, and so share a cursor. */
const SHARED_CURSOR: uPlot.Cursor = {
  y: false,
  points: { show: false },
  drag: { setScale: false },
  bind: { dblclick: () => null },
  sync: { key: 'page', filters: { pub: (type) => type === 'mousemove' } },
};

function zoomToSelection(plot: uPlot): void {
  const { left, width } = plot.select;
  if (width < LEAST_DRAG) return;
  const [start, end] = [Math.floor(plot.posToVal(left, 'x')), Math.ceil(plot.posToVal(left + width, 'x'))];
  plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  amend(zoomTo({ start, end }));
}

function cursorOf(plot: uPlot): Cursor | undefined {
  const { left = -1 } = plot.cursor;
  if (left < 0) return undefined;
  const time = plot.posToVal(left, 'x');
  const inPlot = plot.over.offsetLeft + left;
  const reach = plot.posToVal(left + REACH_PIXELS, 'x') - time;
  return { time, reach, left: inPlot, right: plot.width - inPlot, isHere: plot.over.matches(':hover') };
}

interface PlotProps {
  label: string;
  /** Of at most two units, for the two sides. A new array draws them anew. */
  traces: Trace[];
  period: Period;
  isSmall?: boolean;
}

export function Plot({ label, traces, period, isSmall = false }: PlotProps) {
  const holder = useRef<HTMLDivElement>(null);
  const [cursor, setCursor] = useState<Cursor>();
  // A canvas does not follow the style sheet's colours by itself.
  const isDark = useIsDark();

  useEffect(() => {
    const element = holder.current;
    if (!element) return;
    const size = () => ({ width: element.clientWidth, height: element.clientHeight });
    const options = {
      ...plotOptions({ traces, period, isSmall, style: getComputedStyle(element) }),
      ...size(),
      cursor: SHARED_CURSOR,
      hooks: { setSelect: [zoomToSelection], setCursor: [(self: uPlot) => setCursor(cursorOf(self))] },
    };
    const plot = new uPlot(options, plotData(traces), element);
    const observer = new ResizeObserver(() => plot.setSize(size()));
    observer.observe(element);
    return () => {
      observer.disconnect();
      plot.destroy();
    };
  }, [traces, isDark]);

  return (
    <div class="plot" role="img" aria-label={label} onDblClick={() => amend({ zoom: undefined })}>
      <div ref={holder} />
      {cursor && <Readout traces={traces} cursor={cursor} />}
    </div>
  );
}
