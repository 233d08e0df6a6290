import { InputError } from '../../../core/errors.js';
import { excerpt, type LineBatch } from '../../text/lines.js';
import { type Dialect, escapesWithBackslash, isBlankRow, parseRows, quotesFit, type Row } from './rows.js';

const DELIMITER_BY_NAME = new Map([
  ['comma', ','],
  ['semicolon', ';'],
  ['tab', '\t'],
  ['pipe', '|'],
  ['space', ' '],
]);
const DETECTED_DELIMITERS = [',', ';', '\t', '|'];

/** A delimiter as typed: the characters, their name, or an escape such as `\t` or Hive's `\u0001`. */
export function parseDelimiter(typed: string): string {
  const delimiter =
    DELIMITER_BY_NAME.get(typed.toLowerCase()) ??
    typed
      .replaceAll('\\t', '\t')
      .replace(/\\(?:u00|x)([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  if (delimiter === '' || /["\r\n]/.test(delimiter)) {
    throw new InputError(`${excerpt(typed)} cannot be a delimiter. Use a character such as ";", or "tab".`);
  }
  return delimiter;
}

export function delimiterName(delimiter: string): string {
  for (const [name, character] of DELIMITER_BY_NAME) if (character === delimiter) return name;
  return excerpt(delimiter);
}

/** The commonest number of fields, and the greater where two are as common. */
export function usualWidth(widths: number[]): number {
  const counts = new Map<number, number>();
  for (const width of widths) counts.set(width, (counts.get(width) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

/** The delimiter that splits the most lines evenly. `expected` is what the file's extension implies. */
export function detectDelimiter(sample: LineBatch, expected: string, subject: string): string {
  const scores = DETECTED_DELIMITERS.map((delimiter) => evenness(sample, delimiter));
  const best = Math.max(...scores);
  const leaders = DETECTED_DELIMITERS.filter((_, index) => scores[index] === best);
  // Commas turn up inside values, as in 1,5; tabs in a .tsv file do not.
  if (best === 0 || (expected === '\t' && leaders.includes(expected))) return expected;
  if (leaders.length > 1) {
    throw new InputError(
      `${subject} splits evenly at ${leaders.map(delimiterName).join(' and at ')}. Choose with --delimiter.`,
    );
  }
  return leaders[0] ?? expected;
}

export function detectDialect(sample: LineBatch, delimiter: string): Dialect {
  const plain: Dialect = { delimiter, padded: false, escape: '"' };
  const dialect = { ...plain, padded: isPadded(filledRows(sample, plain)) };
  return escapesWithBackslash(sample.lines, dialect) ? { ...dialect, escape: '\\' } : dialect;
}

/** Every row has a space after some delimiter, and one row after each: writers differ on quoted fields. */
function isPadded(rows: Row[]): boolean {
  const startsWithSpace = (field: string): boolean => field.startsWith(' ');
  const laterFields = rows.map(({ fields }) => fields.slice(1).filter(Boolean)).filter((fields) => fields.length > 0);
  return (
    laterFields.every((fields) => fields.some(startsWithSpace)) &&
    laterFields.some((fields) => fields.every(startsWithSpace))
  );
}

function filledRows(sample: LineBatch, dialect: Dialect): Row[] {
  return parseRows(sample, dialect).filter((row) => !isBlankRow(row));
}

/** The share of rows with the usual number of fields; 0 if that number is one. */
function evenness(sample: LineBatch, delimiter: string): number {
  if (!sample.lines.some((line) => line.includes(delimiter))) return 0;
  const dialect = detectDialect(sample, delimiter);
  const widths = filledRows(sample, dialect).map(({ fields }) => fields.length);
  const width = usualWidth(widths);
  if (width < 2) return 0;
  const share = widths.filter((other) => other === width).length / widths.length;
  // The wrong delimiter cuts through quoted fields, which leaves quotes in odd places.
  return quotesFit(sample.lines, dialect) ? share : share * 0.9;
}
