import type { Argv } from 'yargs';
import { type ReportOptions, reportResults } from '../../app/measure/save-run.js';
import type { OperationOptions, SavedReport } from '../../app/operation.js';
import { Interrupted } from '../../core/errors.js';
import { renderSummary } from '../../reports/run/index.js';
import { EXIT } from '../support/exit.js';
import { clearProgress, interruptibly, say, showProgress } from '../support/progress.js';
import { valued } from '../support/strict-flags.js';

export function describeReport(parser: Argv): Argv {
  return parser
    .positional('results', { type: 'string', describe: 'A results.json, or its folder' })
    .option(
      'out',
      valued('Options:', 'The folder for report.md, its charts and samples.csv (default: beside the results)'),
    )
    .epilogue('Example:\n  storage-bench report storage-bench-results --out review');
}

function printReport({ results, reportPath }: SavedReport): void {
  clearProgress();
  process.stdout.write(`${renderSummary(results)}\n`);
  say(`Report: ${reportPath}`);
}

export async function report(flags: ReportOptions): Promise<void> {
  printReport(await reportResults(flags));
}

function exitCodeOf({ results: { runs } }: SavedReport): number {
  const answers = new Map<string, string>();
  for (const { workload, checksum } of runs) {
    if (checksum === null) continue;
    if ((answers.get(workload) ?? checksum) !== checksum) return EXIT.gateFailed;
    answers.set(workload, checksum);
  }
  return runs.some((run) => run.status === 'failed') ? EXIT.unfinished : EXIT.success;
}

/** Runs a measurement and prints its verdict, even after Ctrl-C. `resumeCommand` would then finish it. */
export async function showMeasurement(
  measurement: (options: OperationOptions) => Promise<SavedReport>,
  resumeCommand: (partial: SavedReport) => string,
): Promise<SavedReport> {
  let partial: SavedReport | undefined;
  const onProgress: OperationOptions['onProgress'] = (event) => {
    if (event.kind === 'report') partial = event;
    else showProgress(event);
  };
  const saved = await interruptibly(({ signal }) => measurement({ signal, onProgress })).catch((error: unknown) => {
    if (!(error instanceof Interrupted) || partial === undefined) throw error;
    printReport(partial);
    throw new Interrupted(`Interrupted. Every sample taken is saved. To finish: ${resumeCommand(partial)}`);
  });
  printReport(saved);
  process.exitCode = exitCodeOf(saved);
  return saved;
}
