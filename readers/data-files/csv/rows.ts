import { CsvError, type Options, parse } from 'csv-parse/sync';
import { InputError } from '../../../core/errors.js';
import { isBlank, type LineBatch, MAX_RECORD_CHARACTERS } from '../../text/lines.js';
import { countLineFeeds } from '../../text/text-stream.js';

export interface Dialect {
  delimiter: string;
  /** Whether the fields are padded with spaces, as in `a, b, c`. */
  padded: boolean;
  /** What comes before a quote inside quotes. Spark's own CSV writer uses a backslash. */
  escape: '"' | '\\';
}

export interface Row {
  line: number;
  lineCount: number;
  fields: string[];
}

export class UnclosedQuote extends InputError {}

/** As Spark reads by default: a row is a line, and a quote that is still open ends with it. */
export function rowForEachLine(lines: string[], dialect: Dialect): Row[] {
  return lines.map((text: string, index: number): Row => {
    const fieldsOf = (whole: string): string[] | undefined =>
      parseRows({ firstLine: 1, lines: [whole] }, dialect)[0]?.fields;
    return { line: index + 1, lineCount: 1, fields: fieldsOf(text) ?? fieldsOf(`${text}"`) ?? [text] };
  });
}

export function isBlankRow({ fields }: Row): boolean {
  return fields.every(isBlank);
}

/** The rows that end within the batch. Lines of a quoted field that is still open are left over. */
export function parseRows({ firstLine, lines }: LineBatch, dialect: Dialect): Row[] {
  // Without quotes a split is all there is to CSV, and it is several times faster than the parser.
  const records = lines.some((line: string): boolean => line.includes('"'))
    ? parseQuoted(lines, dialect)
    : lines.map((line: string): string[] => line.split(dialect.delimiter));
  let line = firstLine;
  return records.map((fields: string[]): Row => {
    const breaks = records.length === lines.length ? 0 : countLineFeeds(fields.join(''));
    const row = { line, lineCount: 1 + breaks, fields: dialect.padded ? fields.map(trim) : fields };
    line += row.lineCount;
    return row;
  });
}

/** The code of the first fault that a strict reading finds in the quotes, or null. */
export function quoteFault(lines: string[], dialect: Dialect): string | null {
  try {
    parse(lines.join('\n'), parserOptions(dialect));
    return null;
  } catch (error) {
    if (error instanceof CsvError) return error.code;
    throw error;
  }
}

/** Whether the quotes are valid as far as the lines go, which may end inside a quoted field. */
export function quotesFit(lines: string[], dialect: Dialect): boolean {
  return [null, 'CSV_QUOTE_NOT_CLOSED'].includes(quoteFault(lines, dialect));
}

/** Whether `\"` can only be an escaped quote, rather than a backslash that ends a field. */
export function escapesWithBackslash(lines: string[], dialect: Dialect): boolean {
  if (!lines.some((line: string): boolean => line.includes('\\"'))) return false;
  return !quotesFit(lines, { ...dialect, escape: '"' }) && quotesFit(lines, { ...dialect, escape: '\\' });
}

export async function* streamRows(
  batches: AsyncIterable<LineBatch>,
  detected: Dialect,
  subject: string,
  note: (message: string) => void,
): AsyncGenerator<Row[]> {
  let dialect = detected;
  let pending: LineBatch = { firstLine: 1, lines: [] };
  const takeRows = (): Row[] => {
    if (dialect.escape === '"' && escapesWithBackslash(pending.lines, dialect)) dialect = { ...dialect, escape: '\\' };
    const rows = parseRows(pending, dialect);
    let used = 0;
    for (const row of rows) {
      if (swallowedLines(row, pending, dialect)) throw unclosedQuote(subject, row.line);
      used += row.lineCount;
    }
    pending = { firstLine: pending.firstLine + used, lines: pending.lines.slice(used) };
    return rows;
  };
  let leftOverCharacters = 0;
  for await (const { firstLine, lines } of batches) {
    pending = { firstLine: firstLine - pending.lines.length, lines: pending.lines.concat(lines) };
    // Trying an open quote again only once the text has doubled keeps the work linear.
    if (leftOverCharacters > 0 && characters(pending.lines) < 2 * leftOverCharacters) continue;
    yield takeRows();
    leftOverCharacters = characters(pending.lines);
    if (leftOverCharacters > MAX_RECORD_CHARACTERS) throw unclosedQuote(subject, pending.firstLine);
  }
  yield takeRows();
  if (pending.lines.length > 0) throw unclosedQuote(subject, pending.firstLine);
  if (dialect.escape === '\\') note('Read \\" inside quotes as a quote, as Spark writes it.');
}

function parseQuoted(lines: string[], dialect: Dialect): string[][] {
  const text = `${lines.join('\n')}\n`;
  // A quote inside an unquoted field, as in 5" disk, is only a character.
  const options = { ...parserOptions(dialect), relax_quotes: true };
  try {
    return parse(text, options);
  } catch (error) {
    if (!(error instanceof CsvError) || error.code !== 'CSV_QUOTE_NOT_CLOSED') throw error;
    const wholeRecords = Number(error.records);
    return wholeRecords === 0 ? [] : parse(text, { ...options, to: wholeRecords });
  }
}

function parserOptions(dialect: Dialect): Options {
  const { delimiter, padded } = dialect;
  return { delimiter, escape: dialect.escape, ltrim: padded, record_delimiter: '\n', relax_column_count: true };
}

/** A stray opening quote joins lines up to the next quote. The lenient parser then leaves it at the field's start. */
function swallowedLines({ line, lineCount, fields }: Row, batch: LineBatch, dialect: Dialect): boolean {
  if (lineCount === 1 || !fields.some((field: string): boolean => /^".*\n/s.test(field))) return false;
  const start = line - batch.firstLine;
  return quoteFault(batch.lines.slice(start, start + lineCount), dialect) !== null;
}

function unclosedQuote(subject: string, line: number): InputError {
  return new UnclosedQuote(
    `${subject} has a quote that is not closed, in the row at line ${line}. ` +
      'Close it, write a quote inside quotes as "", or pass --input-format text.',
  );
}

export function characters(lines: string[]): number {
  return lines.reduce((sum: number, line: string): number => sum + line.length + 1, 0);
}

function trim(field: string): string {
  return field.trim();
}
