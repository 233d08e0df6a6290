import type { ScatterSeriesOption } from 'echarts';
import { terminalText } from '../text/terminal-text.js';
import { valueAxis } from './axis.js';
import { drawCard } from './card.js';
import { COLOURS, INK } from './theme.js';
import type { XyCard } from './xy-plot.js';
import { xyPlot } from './xy-plot.js';

const PLOT_HEIGHT = 240;
const HEADROOM = 1.2;

export interface LinePoint {
  readonly x: number;
  readonly y: number;
  readonly above?: string;
  readonly below?: string;
}

export interface LineChart extends XyCard {
  /** In ascending order of x. */
  readonly points: readonly LinePoint[];
}

export function lineChart(chart: LineChart): string {
  const { points } = chart;
  const greatestX = Math.max(...points.map((point) => point.x));
  const x = valueAxis(greatestX, chart.x.unit, { exact: true });
  const y = valueAxis(HEADROOM * Math.max(...points.map((point) => point.y)), chart.y.unit, { exact: true });
  const place = (point: LinePoint): number[] => [x.scaled(point.x), y.scaled(point.y)];
  const labelled = (side: 'above' | 'below'): ScatterSeriesOption => ({
    type: 'scatter',
    z: 3,
    clip: false,
    symbolSize: 8,
    itemStyle: { color: side === 'below' ? COLOURS.vermilion : COLOURS.blue, opacity: 1 },
    label: {
      show: true,
      position: side === 'above' ? 'top' : 'bottom',
      color: INK,
      fontWeight: side === 'below' ? 600 : 400,
    },
    labelLayout: side === 'above' ? { moveOverlap: 'shiftY' } : {},
    data: points
      .filter((point) => point[side])
      .map((point) => ({
        value: place(point),
        label: {
          formatter: () => terminalText(point[side] ?? ''),
          align: point.x > 0.8 * greatestX ? 'right' : 'left',
        },
      })),
  });
  return drawCard(chart, (top) => ({
    ...xyPlot({ top, height: PLOT_HEIGHT, x: [chart.x.title, x.option], y: [chart.y.title, y.option] }),
    series: [
      { type: 'line', color: COLOURS.blue, symbol: 'circle', symbolSize: 8, clip: false, data: points.map(place) },
      labelled('above'),
      labelled('below'),
    ],
  }));
}
