import type { ScatterSeriesOption } from 'echarts';
import type { Interval } from '../../harness/measure/statistics/index.js';
import { TICKS_WIDTH, valueAxis } from './axis.js';
import { CONTENT_WIDTH, drawCard, PADDING } from './card.js';
import { LINE_HEIGHT, type Marks, shortened, widestLabel, withMarks } from './label.js';
import { COLOURS, INK, MUTED, PAPER } from './theme.js';
import type { XyCard } from './xy-plot.js';
import { type Span, whiskers, xyPlot } from './xy-plot.js';

const LEAST_PLOT_HEIGHT = 330;
const LEADER_WIDTH = 44;
const MOST_LABEL_WIDTH = 360;
const HEADROOM = 1.05;

export interface Point extends Marks {
  readonly label: string;
  readonly x: number;
  readonly y: Interval;
  readonly hollow: boolean;
}

export interface ScatterChart extends XyCard {
  readonly points: readonly Point[];
}

/** Points often coincide, so their labels stand in a column beside the plot, each with a line to its point. */
export function scatterChart(chart: ScatterChart): string {
  const { points } = chart;
  const labelsWidth = Math.min(MOST_LABEL_WIDTH, widestLabel(points.map((point) => withMarks(point.label, point))));
  const width = CONTENT_WIDTH - TICKS_WIDTH - LEADER_WIDTH - labelsWidth - 10;
  const height = Math.max(LEAST_PLOT_HEIGHT, points.length * LINE_HEIGHT);
  const x = valueAxis(HEADROOM * Math.max(...points.map((point) => point.x)), chart.x.unit, { exact: true });
  const y = valueAxis(Math.max(...points.map((point) => point.y.high)), chart.y.unit);
  const spans = points
    .filter((point) => point.y.high > point.y.low)
    .map((point): Span => [x.scaled(point.x), y.scaled(point.y.low), x.scaled(point.x), y.scaled(point.y.high)]);
  const dots: ScatterSeriesOption = {
    type: 'scatter',
    z: 4,
    clip: false,
    symbolSize: 8,
    label: { show: true, position: 'right', color: INK, lineHeight: LINE_HEIGHT },
    labelLayout: { x: PADDING + TICKS_WIDTH + width + LEADER_WIDTH, align: 'left', moveOverlap: 'shiftY' },
    labelLine: { show: true, length2: LEADER_WIDTH / 4, lineStyle: { color: MUTED, width: 0.7, type: 'dashed' } },
    data: points.map((point) => {
      const colour = point.hollow ? COLOURS.vermilion : COLOURS.blue;
      return {
        value: [x.scaled(point.x), y.scaled(point.y.estimate)],
        itemStyle: { color: point.hollow ? PAPER : colour, borderColor: colour, borderWidth: 2, opacity: 1 },
        label: {
          formatter: () => shortened(withMarks(point.label, point), labelsWidth),
          fontWeight: point.starred ? 600 : 400,
        },
      };
    }),
  };
  // Not from zero: close times would fall on one line, and their labels could not be followed.
  const yAxis = { ...y.option, scale: true };
  return drawCard(chart, (top) => ({
    ...xyPlot({ top, height, width, x: [chart.x.title, x.option], y: [chart.y.title, yAxis] }),
    series: [whiskers(spans), dots],
  }));
}
