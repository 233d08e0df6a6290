import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Workspace } from '../../harness/measure/matrix/bench.js';
import { withWorkspace } from '../../harness/measure/matrix/workspace.js';
import type { Results } from '../../harness/measure/results.js';
import { RESULTS_FILE_NAME, readResults, writeResults } from '../../harness/measure/results-file.js';
import { writeFileAtomic } from '../../harness/system/write-atomic.js';
import { renderReport, renderSamplesCsv } from '../../reports/run/index.js';
import { checkOutput, protectingInputs } from '../files/protect-inputs.js';
import { type OperationOptions, type SavedReport, sayTo } from '../operation.js';

/** Writes the report, its charts and the raw samples into `directory`. */
async function writeReport(results: Results, directory: string): Promise<SavedReport> {
  const { markdown, files } = renderReport(results);
  for (const { name, content } of files) await writeFileAtomic(join(directory, name), content);
  await writeFileAtomic(join(directory, 'samples.csv'), renderSamplesCsv(results));
  const reportPath = join(directory, 'report.md');
  await writeFileAtomic(reportPath, markdown);
  return { results, reportPath };
}

export interface ReportOptions extends OperationOptions {
  /** A results file, or its folder. */
  results: string;
  /** The folder for the report. By default, that of the results. */
  out?: string;
}

/** Renders saved results again. */
export async function reportResults(options: ReportOptions): Promise<SavedReport> {
  const { results: path, out, signal } = options;
  const results = await readResults(path);
  signal?.throwIfAborted();
  return protectingInputs(options, () =>
    writeReport(results, out ?? (statSync(path).isDirectory() ? path : dirname(path))),
  );
}

export const DEFAULT_OUT = 'storage-bench-results';
const PREVIOUS_FILE_NAME = 'results.previous.json';

export type SaveResults = (results: Results) => Promise<void>;

export interface Destination {
  out: string;
  /** Whether the results in `out` are the ones being added to. Others are kept under another name. */
  resumed: boolean;
}

/** Runs a measurement that saves as it goes, and reports on what it saved, even when it is cancelled. */
export async function measureInto(
  { out, resumed }: Destination,
  options: OperationOptions,
  work: (workspace: Workspace, save: SaveResults) => Promise<Results>,
): Promise<SavedReport> {
  const say = sayTo(options);
  const path = join(out, RESULTS_FILE_NAME);
  for (const name of [RESULTS_FILE_NAME, 'samples.csv', 'report.md']) await checkOutput(join(out, name));
  let saved: Results | undefined;
  const save = async (results: Results): Promise<void> => {
    if (saved === undefined && !resumed && existsSync(path)) {
      await writeFileAtomic(join(out, PREVIOUS_FILE_NAME), readFileSync(path));
      say(`The earlier results in ${out} are kept as ${PREVIOUS_FILE_NAME}.`);
    }
    await writeResults(path, results);
    saved = results;
  };
  const report = async (results: Results): Promise<SavedReport> => {
    const written = await writeReport(results, out);
    options.onProgress?.({ kind: 'report', ...written });
    return written;
  };
  try {
    return await report(await withWorkspace(say, options.signal, (workspace) => work(workspace, save)));
  } catch (error) {
    if (error === options.signal?.reason && saved !== undefined) await report(saved);
    throw error;
  }
}
