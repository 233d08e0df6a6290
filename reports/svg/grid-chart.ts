import type { CustomSeriesOption } from 'echarts';
import { AXIS_STYLE, plotArea } from './axis.js';
import type { Card } from './card.js';
import { CONTENT_WIDTH, drawCard } from './card.js';
import { shortened, widestLabel, wrapped } from './label.js';
import { INK, type Series } from './theme.js';

const GAP = 4;
const CELL_LINE_HEIGHT = 14;
const HEADER_HEIGHT = 36;
const MOST_LABEL_WIDTH = 96;

export interface GridColumn {
  readonly label: string;
  /** Why the column is less certain than the others. Its cells are drawn paler, in a dashed outline. */
  readonly caveat?: string | undefined;
}

export interface GridCell {
  readonly series: Series;
  readonly text: string;
  readonly note: string;
}

export interface GridRow {
  readonly label: string;
  readonly cells: readonly (GridCell | null)[];
}

export interface GridChart extends Card {
  readonly series: readonly Series[];
  readonly columns: readonly GridColumn[];
  readonly rows: readonly GridRow[];
}

/** Every cell says what it is in words; its colour only groups it. */
export function gridChart(chart: GridChart): string {
  const { rows, columns } = chart;
  const labelsWidth = Math.min(MOST_LABEL_WIDTH, widestLabel(rows.map(({ label }) => label)));
  const plotWidth = CONTENT_WIDTH - labelsWidth - 10;
  const width = plotWidth / columns.length - GAP;
  const rowLabels = rows.map(({ label }) => wrapped(label, labelsWidth));
  const cells = rows.flatMap((row, y) =>
    row.cells.flatMap((cell, x) => {
      if (cell === null) return [];
      const lines = [...wrapped(cell.text, width), ...wrapped(cell.note, width)].filter(Boolean);
      return [{ x, y, lines, colour: cell.series.colour, uncertain: columns[x]?.caveat !== undefined }];
    }),
  );
  const mostLines = Math.max(2, ...[...rowLabels, ...cells.map(({ lines }) => lines)].map((lines) => lines.length));
  const height = mostLines * CELL_LINE_HEIGHT + 12;
  const plotHeight = rows.length * (height + GAP);
  const boxes: CustomSeriesOption = {
    type: 'custom',
    data: cells.map(({ x, y }) => [x, y]),
    renderItem: ({ dataIndex }, api) => {
      const { x: column, y: row, lines, colour, uncertain } = cells[dataIndex] as (typeof cells)[number];
      const [x = 0, y = 0] = api.coord([column, row]);
      return {
        type: 'rect',
        shape: { x: x - width / 2, y: y - height / 2, width, height, r: 3 },
        style: {
          fill: colour,
          stroke: colour,
          fillOpacity: uncertain ? 0.1 : 0.3,
          lineDash: uncertain ? [4, 3] : undefined,
        },
        textConfig: { position: 'inside' },
        textContent: {
          type: 'text',
          style: { text: lines.join('\n'), fill: INK, fontSize: 11, lineHeight: CELL_LINE_HEIGHT },
        },
      };
    },
  };
  const label = { color: INK, interval: 0, lineHeight: CELL_LINE_HEIGHT };
  const headings = columns.map(
    ({ label: name, caveat = ' ' }) => `${shortened(name, width)}\n${shortened(caveat, width)}`,
  );
  return drawCard({ ...chart, legend: chart.series }, (top) => ({
    height: HEADER_HEIGHT + plotHeight,
    grid: plotArea(labelsWidth + 10, top + HEADER_HEIGHT, plotWidth, plotHeight),
    xAxis: { ...AXIS_STYLE, type: 'category', position: 'top', data: headings, axisLabel: { ...label, margin: 2 } },
    yAxis: {
      ...AXIS_STYLE,
      inverse: true,
      data: rows.map((_, row) => String(row)),
      type: 'category',
      axisLabel: { ...label, formatter: (row: string) => rowLabels[Number(row)]?.join('\n') ?? '' },
    },
    series: [boxes],
  }));
}
