import type { CustomSeriesOption, XAXisComponentOption, YAXisComponentOption } from 'echarts';
import { terminalText } from '../text/terminal-text.js';
import type { Dimension } from './axis.js';
import { AXIS_HEIGHT, AXIS_TITLE_HEIGHT, FULL_PLOT_WIDTH, plotArea, TICKS_WIDTH } from './axis.js';
import type { Card } from './card.js';
import { caption, PADDING, type Plot } from './card.js';
import { INK, PAPER } from './theme.js';

const CAP_HALF_LENGTH = 3;
const Y_TITLE_HEIGHT = 28;

export interface XyCard extends Card {
  readonly x: Dimension;
  readonly y: Dimension;
}

interface Frame {
  readonly top: number;
  readonly height: number;
  readonly width?: number;
  readonly x: readonly [title: string, axis: XAXisComponentOption];
  readonly y: readonly [title: string, axis: YAXisComponentOption];
}

/** Two titled axes, ready for series. */
export function xyPlot({ top, height, width = FULL_PLOT_WIDTH, x, y }: Frame): Omit<Plot, 'series'> {
  const name = {
    name: terminalText(x[0]),
    nameLocation: 'middle',
    nameGap: AXIS_HEIGHT + 4,
    nameTextStyle: { color: INK },
  } as const;
  return {
    height: Y_TITLE_HEIGHT + height + AXIS_HEIGHT + AXIS_TITLE_HEIGHT,
    captions: [caption(terminalText(y[0]), PADDING, top)],
    grid: plotArea(TICKS_WIDTH, top + Y_TITLE_HEIGHT, width, height),
    xAxis: { ...x[1], ...name },
    yAxis: y[1],
  };
}

export type Span = [x1: number, y1: number, x2: number, y2: number];

/** Intervals with capped ends, horizontal or vertical. A halo keeps them visible over any bar. */
export function whiskers(spans: Span[]): CustomSeriesOption {
  return {
    type: 'custom',
    z: 3,
    data: spans,
    encode: { x: [0, 2], y: [1, 3] },
    renderItem: ({ dataIndex }, api) => {
      const span = spans[dataIndex] as Span;
      const [[x1 = 0, y1 = 0], [x2 = 0, y2 = 0]] = [api.coord(span.slice(0, 2)), api.coord(span.slice(2))];
      const [dx, dy] = y1 === y2 ? [0, CAP_HALF_LENGTH] : [CAP_HALF_LENGTH, 0];
      const points = [
        [x1 - dx, y1 - dy],
        [x1 + dx, y1 + dy],
        [x1, y1],
        [x2, y2],
        [x2 - dx, y2 - dy],
        [x2 + dx, y2 + dy],
      ];
      const styles = [
        { stroke: PAPER, lineWidth: 2.6, opacity: 0.7 },
        { stroke: INK, lineWidth: 1.2 },
      ];
      return {
        type: 'group',
        children: styles.map((style) => ({
          type: 'polyline',
          shape: { points },
          style: { ...style, fill: 'none', lineJoin: 'round' },
        })),
      };
    },
  };
}
