import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Interrupted } from '../../core/errors.js';
import type { Workspace } from '../../harness/measure/matrix/bench.js';
import { withWorkspace } from '../../harness/measure/matrix/workspace.js';
import type { Results, Run } from '../../harness/measure/results.js';
import { RESULTS_FILE_NAME, writeResults } from '../../harness/measure/results-file.js';
import { writeFileAtomic } from '../../harness/system/write-atomic.js';
import { renderReport, renderSamplesCsv, renderSummary } from '../../reports/run/index.js';
import { EXIT } from '../support/exit.js';
import { interruptibly, say } from '../support/progress.js';
import { checkOutput } from '../support/protect-inputs.js';

/** Writes the report, its charts and the raw samples into `directory`, and prints the verdict. */
export async function writeReport(results: Results, directory: string): Promise<void> {
  const { markdown, files } = renderReport(results);
  for (const { name, content } of files) await writeFileAtomic(join(directory, name), content);
  await writeFileAtomic(join(directory, 'samples.csv'), renderSamplesCsv(results));
  await writeFileAtomic(join(directory, 'report.md'), markdown);
  process.stdout.write(`${renderSummary(results)}\n`);
  say(`Report: ${join(directory, 'report.md')}`);
}

export const DEFAULT_OUT = 'storage-bench-results';
const PREVIOUS_FILE_NAME = 'results.previous.json';

export type SaveResults = (results: Results) => Promise<void>;

function exitCodeOf({ runs }: Results): number {
  const answers = new Map<string, string>();
  for (const { workload, checksum } of runs) {
    if (checksum === null) continue;
    if ((answers.get(workload) ?? checksum) !== checksum) return EXIT.gateFailed;
    answers.set(workload, checksum);
  }
  return runs.some((run: Run): boolean => run.status === 'failed') ? EXIT.unfinished : EXIT.success;
}

export interface Destination {
  out: string;
  /** Whether the results in `out` are the ones being added to. Others are kept under another name. */
  resumed: boolean;
  /** The command that would finish an interrupted run. */
  resumeCommand: string;
}

/** Runs a measurement that saves as it goes, and reports on what it saved, even after Ctrl-C. */
export async function measureInto(
  { out, resumed, resumeCommand }: Destination,
  work: (workspace: Workspace, save: SaveResults) => Promise<Results>,
): Promise<void> {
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
  try {
    const results = await interruptibly(({ signal }) =>
      withWorkspace(say, signal, (workspace) => work(workspace, save)),
    );
    await writeReport(results, out);
    process.exitCode = exitCodeOf(results);
  } catch (error) {
    if (!(error instanceof Interrupted) || saved === undefined) throw error;
    await writeReport(saved, out);
    throw new Interrupted(`Interrupted. Every sample taken is saved. To finish: ${resumeCommand}`);
  }
}
