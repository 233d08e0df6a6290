import type { EChartsOption, SeriesOption, TitleComponentOption } from 'echarts';
import { terminalText } from '../text/terminal-text.js';
import { element, xmlText } from '../text/xml.js';
import { renderSvg } from './echarts.js';
import { FONT_SIZE, LINE_HEIGHT, labelWidth, shortened, wrapped } from './label.js';
import { DARK_SCHEME_CSS, GRID, INK, itemStyleOf, MUTED, PAPER, type Series } from './theme.js';

export const PADDING = 16;
/** With the padding, about the width of GitHub's text column: any wider and the text would be scaled down. */
export const CONTENT_WIDTH = 828;
const TITLE_SIZE = 15;
const FONT = 'system-ui, Segoe UI, Helvetica, Arial, sans-serif';
const SWATCH_SIZE = 12;
const LEGEND_GAP = 12;
const LEGEND_LINE_HEIGHT = SWATCH_SIZE + LEGEND_GAP + 2;
const MOST_LEGEND_WIDTH = 360;

export interface Card {
  readonly title: string;
  /** How to read the chart. */
  readonly description: string;
  readonly legend?: readonly Series[];
}

export interface Plot extends Pick<EChartsOption, 'grid' | 'xAxis' | 'yAxis'> {
  readonly height: number;
  readonly series: SeriesOption[];
  readonly captions?: TitleComponentOption[];
}

/** Text at a fixed place. It must be printable already. */
export function caption(
  text: string,
  left: number,
  top: number,
  style: TitleComponentOption['textStyle'] = {},
): TitleComponentOption {
  const textStyle = { color: INK, fontSize: FONT_SIZE, fontWeight: 400, lineHeight: LINE_HEIGHT, ...style };
  return { text, left, top, padding: 0, textStyle };
}

function legendHeight(labels: readonly string[]): number {
  let [lines, used] = [0, Number.POSITIVE_INFINITY];
  for (const label of labels) {
    const width = SWATCH_SIZE + 5 + labelWidth(label) + LEGEND_GAP;
    [lines, used] = used + width > CONTENT_WIDTH ? [lines + 1, width] : [lines, used + width];
  }
  return lines * LEGEND_LINE_HEIGHT;
}

/** A whole SVG file: a title, a description, a legend, and below them the plot, which is told where it starts. */
export function drawCard({ title, description, legend = [] }: Card, plotAt: (top: number) => Plot): string {
  const lines = wrapped(description, CONTENT_WIDTH);
  const labels = legend.map(({ label }) => shortened(label, MOST_LEGEND_WIDTH));
  const legendTop = PADDING + 24 + lines.length * LINE_HEIGHT + 8;
  const top = legendTop + legendHeight(labels);
  const { height: plotHeight, series, captions = [], ...axes } = plotAt(top);
  const [width, height] = [CONTENT_WIDTH + 2 * PADDING, Math.ceil(top + plotHeight + PADDING)];
  // The legend lists series. Empty ones stand for its entries, so that it does not depend on how a plot is drawn.
  const entries = legend.map(
    (entry, index): SeriesOption => ({
      type: 'custom',
      coordinateSystem: 'none',
      renderItem: () => undefined,
      name: `entry ${index}`,
      itemStyle: itemStyleOf(entry),
    }),
  );
  const option: EChartsOption = {
    textStyle: { fontFamily: FONT, fontSize: FONT_SIZE, color: INK },
    title: [
      caption(shortened(title, 0.9 * CONTENT_WIDTH, TITLE_SIZE), PADDING, PADDING, {
        fontSize: TITLE_SIZE,
        fontWeight: 600,
      }),
      caption(lines.join('\n'), PADDING, PADDING + 24, { color: MUTED }),
      ...captions,
    ],
    legend: {
      show: legend.length > 0,
      data: legend.map((entry, index) => ({ name: `entry ${index}`, itemStyle: itemStyleOf(entry) })),
      formatter: (name) => labels[Number(name.split(' ')[1])] ?? terminalText(name),
      icon: 'rect',
      left: PADDING,
      top: legendTop,
      width: CONTENT_WIDTH,
      padding: 0,
      itemWidth: SWATCH_SIZE,
      itemHeight: SWATCH_SIZE,
      itemGap: LEGEND_GAP,
      textStyle: { color: INK },
    },
    ...axes,
    series: [...series, ...entries],
  };
  const head = [
    element('title', {}, xmlText(title)),
    element('desc', {}, xmlText(description)),
    element('style', {}, DARK_SCHEME_CSS),
    element('rect', { x: 0.5, y: 0.5, width: width - 1, height: height - 1, rx: 6, fill: PAPER, stroke: GRID }),
  ];
  return `${renderSvg(option, width, height).replace(/^<svg([^>]*)>/, (_, attributes) => `<svg${attributes} role="img">${head.join('')}`)}\n`;
}
