import { randomUUID } from 'node:crypto';
import { mkdir, rm, stat, writeFile } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { InputError } from '../../../core/errors.js';
import { isUri } from '../../../core/spark/uri.js';
import { openCsv } from '../../../readers/data-files/csv/records.js';
import { chooseFormat, type InputFormat, type InputSource } from '../../../readers/data-files/formats/input-format.js';
import { jsonLineRecords } from '../../../readers/data-files/formats/json-lines.js';
import { type SparkOnlyFile, sparkOnlyFile } from '../../../readers/data-files/formats/spark-formats.js';
import { explainFileError } from '../../../readers/text/file-error.js';
import { isBlank, type LineBatch, splitLines } from '../../../readers/text/lines.js';
import { fileSubject, streamText } from '../../../readers/text/text-stream.js';
import type { RunSettings, WorkloadSummary } from '../results.js';
import type { Workspace } from './bench.js';

export { INPUT_FORMATS, type InputSource } from '../../../readers/data-files/formats/input-format.js';

const WHAT = 'input file';

export interface StagedInput {
  /** UTF-8 with one record on each LF-ended line, so that any byte range can be read by itself. */
  path: string;
  /**
   * `text`: the lines that are not blank. `jsonl`: one valid JSON value a line. `csv`: data rows only, each with
   * one field per column, joined by TAB, with backslash, TAB, LF and CR written as `\\`, `\t`, `\n` and `\r`.
   */
  format: 'text' | 'csv' | 'jsonl';
  /** Unique names; null unless the format is `csv`. */
  columns: string[] | null;
  records: number;
  /** The size of the staged file. */
  bytes: number;
  /** What was decided for the user, in sentences to show them. */
  notes: string[];
}

/** Streams a user's file into a clean copy in `directory`. Removing the copy is up to the caller. */
export async function stageInput(source: InputSource, directory: string): Promise<StagedInput> {
  const notes: string[] = [];
  const note = (message: string): void => void notes.push(message);
  const subject = fileSubject(WHAT, source.path);
  await refuseSparkOnlyFile(source.path, subject);
  const sourceFormat = chooseFormat(source, note);
  const format = sourceFormat === 'tsv' ? 'csv' : sourceFormat;
  const path = resolve(join(directory, `input-${randomUUID()}.${format === 'csv' ? 'tsv' : format}`));
  const text = streamText(source.path, { what: WHAT, encoding: source.encoding, encodingFlag: '--encoding', note });
  const lines = splitLines(text, subject);
  try {
    const { columns, records: batches } = await openRecords(lines, sourceFormat, source, subject, note);
    await mkdir(directory, { recursive: true });
    const records = await writeRecords(path, batches);
    if (records === 0) {
      const content = columns?.length ? 'has a header but no rows' : 'is empty';
      throw new InputError(`${subject} ${content}. Name a file with at least one record.`);
    }
    return { path, format, columns, records, bytes: (await stat(path)).size, notes };
  } catch (error) {
    await lines.return();
    // The first failure is the one to report, and there may be no file to remove.
    await rm(path).catch((): void => {});
    throw explainFileError(error, `write a copy of the ${WHAT} to ${directory}`);
  }
}

async function refuseSparkOnlyFile(path: string, subject: string): Promise<void> {
  // A pipe can be read only once, and what is wrong with a path is said when it is read.
  const stats = await stat(path).catch((): undefined => undefined);
  if (!stats?.isFile()) return;
  let found: SparkOnlyFile | undefined;
  try {
    found = sparkOnlyFile({ path, bytes: stats.size });
  } catch (error) {
    throw explainFileError(error, `read the ${WHAT} ${path}`);
  }
  if (found === undefined) return;
  const remedy =
    found.format === undefined
      ? 'Unpack it first, or give it as a file:// URI with --engine spark.'
      : 'Export it as CSV or JSON Lines.';
  throw new InputError(`${subject} is ${found.description}, not text. ${remedy}`);
}

async function openRecords(
  lines: AsyncGenerator<LineBatch, void>,
  format: InputFormat,
  { delimiter }: InputSource,
  subject: string,
  note: (message: string) => void,
): Promise<{ columns: string[] | null; records: AsyncIterable<string[]> }> {
  if (format === 'text') return { columns: null, records: textRecords(lines) };
  if (format === 'jsonl') return { columns: null, records: jsonLineRecords(lines, subject) };
  return openCsv(lines, { subject, delimiter, expectedDelimiter: format === 'tsv' ? '\t' : ',', note });
}

async function* textRecords(batches: AsyncIterable<LineBatch>): AsyncGenerator<string[]> {
  for await (const { lines } of batches) yield lines.filter((line: string): boolean => !isBlank(line));
}

async function writeRecords(path: string, batches: AsyncIterable<string[]>): Promise<number> {
  let count = 0;
  async function* chunks(): AsyncGenerator<string> {
    for await (const records of batches) {
      count += records.length;
      if (records.length > 0) yield `${records.join('\n')}\n`;
    }
  }
  await writeFile(path, chunks());
  return count;
}

export interface UserInput extends StagedInput {
  summary: Pick<WorkloadSummary, 'inputName' | 'inputBytes'>;
}

/** The user's `--input` as clean lines in the workspace, or null if there is none. */
export async function stageUserInput({ input }: RunSettings, workspace: Workspace): Promise<UserInput | null> {
  if (input === null) return null;
  if (isUri(input.path))
    throw new InputError('Only Spark reads a URI. Add --engine spark, or give the path of a local file.');
  workspace.say(`Reading ${basename(input.path)}.`);
  const staged = await stageInput(input as InputSource, workspace.directory);
  return { ...staged, summary: { inputName: basename(input.path), inputBytes: staged.bytes } };
}
