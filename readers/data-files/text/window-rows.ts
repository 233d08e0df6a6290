import { characters, type Dialect, parseRows, quotesFit, type Row } from '../csv/rows.js';
import { sumOf } from '../sample/input-sample.js';

/** The wrong reading breaks at the next quote or the one after, and the parser is slow. */
const LINES_TO_JUDGE = 100;

export interface WindowRows {
  rows: Row[];
  /** The share of the window's text that the rows take. */
  share: number;
}

/** The whole rows in lines that were cut out of a table, where a quoted field may run over either end. */
export function windowRows(lines: string[], dialect: Dialect, startsFile: boolean): WindowRows {
  const skipped = startsFile ? 0 : linesOfEarlierRow(lines, dialect);
  const rows = parseRows({ firstLine: 1 + skipped, lines: lines.slice(skipped) }, dialect);
  const used = lines.slice(skipped, skipped + sumOf(rows, ({ lineCount }: Row): number => lineCount));
  return { rows, share: characters(used) / Math.max(1, characters(lines)) };
}

/** The first line with an odd number of quotes either opens a field or closes one. Only one reading is valid CSV. */
function linesOfEarlierRow(lines: string[], dialect: Dialect): number {
  const hasOddQuotes = (line: string): boolean =>
    (dialect.escape === '\\' ? line.replace(/\\./g, '') : line).split('"').length % 2 === 0;
  const odd = lines.findIndex(hasOddQuotes);
  const isValidFrom = (start: number): boolean => quotesFit(lines.slice(start, odd + LINES_TO_JUDGE), dialect);
  return odd < 0 || isValidFrom(0) || !isValidFrom(odd + 1) ? 0 : odd + 1;
}
