import stringWidth from 'string-width';
import { namesThenFigures } from './markdown.js';
import { terminalText } from './terminal-text.js';

/** Cells may hold users' text. */
export function terminalTable(header: string[], rows: string[][], alignments = namesThenFigures(header)): string {
  const lines = [header, ...rows].map((cells: string[]): string[] => cells.map(terminalText));
  const widths = header.map((_: string, column: number): number =>
    lines.reduce((widest: number, cells: string[]): number => Math.max(widest, stringWidth(cells[column] ?? '')), 0),
  );
  const pad = (cell: string, column: number): string => {
    const padding = ' '.repeat((widths[column] ?? 0) - stringWidth(cell));
    return alignments[column] === 'right' ? padding + cell : cell + padding;
  };
  return lines.map((cells: string[]): string => cells.map(pad).join('  ').trimEnd()).join('\n');
}
