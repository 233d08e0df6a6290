import type { SeriesOption } from 'echarts';
import { sum } from 'simple-statistics';
import { formatMetric, type MetricUnit } from '../../harness/measure/metrics.js';
import { AXIS_HEIGHT, type Axis, plotArea, rowAxis, valueAxis } from './axis.js';
import type { Card } from './card.js';
import { CONTENT_WIDTH, caption, drawCard, PADDING } from './card.js';
import { type Marks, shortened, widestLabel, withMarks } from './label.js';
import { INK, itemStyleOf, MUTED, type Series } from './theme.js';
import { type Span, whiskers } from './xy-plot.js';

const ROW_HEIGHT = 21;
const BAR_HEIGHT = 14;
const PANEL_TITLE_HEIGHT = 24;
const LEAST_PANEL_WIDTH = 200;
const MOST_LABEL_WIDTH = 340;
const PIXELS_PER_TICK = 70;

export interface Bar extends Marks {
  /** One value for each of the chart's series, stacked. */
  readonly values: readonly number[];
  readonly interval?: { readonly low: number; readonly high: number } | undefined;
}

export interface BarPanel {
  readonly title?: string;
  /** One for each of the chart's rows. Text stands in place of a bar that has no figure. */
  readonly bars: readonly (Bar | string)[];
}

export interface BarChart extends Card {
  readonly unit: MetricUnit;
  readonly series: readonly Series[];
  readonly rows: readonly string[];
  readonly panels: readonly BarPanel[];
}

function reach(bar: Bar | string): number {
  return typeof bar === 'string' ? 0 : Math.max(sum([...bar.values]), bar.interval?.high ?? 0);
}

function figureOf(bar: Bar, unit: MetricUnit): string {
  return withMarks(formatMetric(sum([...bar.values]), unit), bar);
}

function panelSeries(
  { bars }: BarPanel,
  chart: BarChart,
  { scaled }: Axis,
  width: number,
  stack: string,
): SeriesOption[] {
  const segments = chart.series.map(
    (series, index): SeriesOption => ({
      type: 'bar',
      stack,
      barWidth: BAR_HEIGHT,
      itemStyle: itemStyleOf(series),
      data: bars.map((bar) => (typeof bar === 'string' ? null : scaled(bar.values[index] ?? 0) || null)),
    }),
  );
  const spans = bars.flatMap((bar, row): Span[] => {
    const { low = 0, high = 0 } = (typeof bar === 'string' ? undefined : bar.interval) ?? {};
    return high > low ? [[scaled(low), row, scaled(high), row]] : [];
  });
  const figures = bars.map((bar, row) => ({
    value: [scaled(reach(bar)), row],
    label:
      typeof bar === 'string'
        ? { formatter: () => shortened(bar, width - 10), color: MUTED, fontStyle: 'italic' as const }
        : { formatter: () => figureOf(bar, chart.unit), color: INK, fontWeight: bar.starred ? 700 : 400 },
  }));
  const label = { show: true, position: 'right', fontSize: 11, opacity: 1 } as const;
  return [...segments, whiskers(spans), { type: 'scatter', symbolSize: 0, clip: false, label, data: figures }];
}

/** Horizontal stacked bars with intervals. Panels stand side by side on one scale, and wrap when too narrow. */
export function barChart(chart: BarChart): string {
  const { panels, rows, unit } = chart;
  const labelsWidth = Math.min(MOST_LABEL_WIDTH, widestLabel(rows));
  const panelsWidth = CONTENT_WIDTH - labelsWidth - 10;
  const across = Math.max(1, Math.min(panels.length, Math.floor(panelsWidth / LEAST_PANEL_WIDTH)));
  const pitch = panelsWidth / across;
  const bars = panels.flatMap((panel) => panel.bars).filter((bar) => typeof bar !== 'string');
  const width = pitch - widestLabel(bars.map((bar) => figureOf(bar, unit))) - 10;
  const ticks = Math.max(2, Math.floor(width / PIXELS_PER_TICK));
  const axis = valueAxis(Math.max(0, ...bars.map(reach)), unit, { exact: true, ticks });
  const titleHeight = panels.some(({ title }) => title !== undefined) ? PANEL_TITLE_HEIGHT : 0;
  const height = rows.length * ROW_HEIGHT;
  const bandHeight = titleHeight + height + AXIS_HEIGHT;
  return drawCard({ ...chart, legend: chart.series.length > 1 ? chart.series : [] }, (top) => {
    const leftOf = (panel: number): number => labelsWidth + 10 + (panel % across) * pitch;
    const topOf = (panel: number): number => top + Math.floor(panel / across) * bandHeight;
    return {
      height: Math.ceil(panels.length / across) * bandHeight,
      captions: panels.map(({ title = '' }, panel) =>
        caption(shortened(title, 0.9 * pitch), PADDING + leftOf(panel), topOf(panel) + 2, { fontWeight: 600 }),
      ),
      grid: panels.map((_, panel) => plotArea(leftOf(panel), topOf(panel) + titleHeight, width, height)),
      xAxis: panels.map((_, gridIndex) => ({ ...axis.option, min: 0, gridIndex })),
      yAxis: panels.map((_, gridIndex) => ({ ...rowAxis(rows, labelsWidth, gridIndex % across === 0), gridIndex })),
      series: panels.flatMap((panel, index) =>
        panelSeries(panel, chart, axis, pitch, `panel ${index}`).map((series) => ({
          ...series,
          xAxisIndex: index,
          yAxisIndex: index,
        })),
      ),
    };
  });
}
