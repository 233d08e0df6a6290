import { mkdirSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { median } from 'simple-statistics';
import { EXIT, runCommand } from '../cli/support/exit.js';
import { packagePath } from '../core/package-path.js';
import { parseCount } from '../core/parse-values.js';
import type { Workspace } from '../harness/measure/matrix/bench.js';
import { writeFileAtomic } from '../harness/system/write-atomic.js';
import { markdownTable } from '../reports/text/markdown.js';
import { LOOP_JOBS, type LoopJob } from './closed-loop/jobs.js';
import { type Mended, playRound, type Round } from './closed-loop/round.js';
import { inWorkspace } from './support/workspace.js';

/*
 * Usage: closed-loop.js [--resume] [--rounds N] [JOB...]
 * Runs each job with its mistake, asks `advise` about its log, changes the job as advised, and runs it again.
 * With --resume, a run whose log is saved is not made again. A saving is the difference of two noisy times, so with
 * --rounds the medians are judged.
 */

const RESULTS = packagePath('docs/measurements/closed-loop.json');
const TARGET_FACTOR = 1.5;

interface Outcome {
  readonly job: string;
  readonly mistake: string | null;
  readonly rounds: readonly Round[];
  /** The median of the predicted savings, and that of the measured ones. */
  readonly saving?: Pick<Mended, 'predictedSeconds' | 'measuredSeconds'>;
  readonly isMet: boolean;
}

const { values: flags, positionals: names } = parseArgs({
  options: { resume: { type: 'boolean' }, rounds: { type: 'string', default: '1' } },
  allowPositionals: true,
});

function logFolder(round: number): string {
  return packagePath(round === 1 ? 'test/advisor/log/fixtures' : `storage-bench-results/closed-loop-${round}`);
}

function mendedOf(rounds: readonly Round[]): Mended[] {
  return rounds.flatMap(({ mended }) => (mended ? [mended] : []));
}

function judge({ name: job, mistake }: LoopJob, rounds: readonly Round[]): Outcome {
  const mended = mendedOf(rounds);
  if (mistake === null || mended.length === 0) {
    const isQuiet = rounds.every(({ findings }) => findings.length === 0);
    return { job, mistake, rounds, isMet: mistake === null && isQuiet };
  }
  const predictedSeconds = median(mended.map((own) => own.predictedSeconds));
  const measuredSeconds = median(mended.map((own) => own.measuredSeconds));
  const isNear =
    predictedSeconds <= TARGET_FACTOR * measuredSeconds && measuredSeconds <= TARGET_FACTOR * predictedSeconds;
  const isGone = rounds.every((round) => round.mended?.findings.includes(mistake) === false);
  return { job, mistake, rounds, saving: { predictedSeconds, measuredSeconds }, isMet: isNear && isGone };
}

async function closeLoop(job: LoopJob, workspace: Workspace): Promise<Outcome> {
  workspace.say(job.name);
  const rounds: Round[] = [];
  const count = Math.max(1, parseCount(flags.rounds, '--rounds'));
  for (let round = 1; round <= count; round++) {
    const folder = logFolder(round);
    mkdirSync(folder, { recursive: true });
    rounds.push(await playRound(job, folder, flags.resume === true, workspace));
  }
  return judge(job, rounds);
}

function kindsIn(runs: readonly Pick<Round, 'findings'>[]): string {
  return [...new Set(runs.flatMap(({ findings }) => findings))].join(', ') || 'none';
}

function row({ job, rounds, saving, isMet }: Outcome): string[] {
  const verdict = isMet ? 'yes' : 'no';
  if (saving === undefined) return [job, kindsIn(rounds), '-', '-', '-', '-', verdict];
  return [
    job,
    kindsIn(rounds),
    `${saving.predictedSeconds.toFixed(1)} s`,
    `${saving.measuredSeconds.toFixed(1)} s`,
    (saving.predictedSeconds / saving.measuredSeconds).toFixed(2),
    kindsIn(mendedOf(rounds)),
    verdict,
  ];
}

await runCommand('closed-loop', () =>
  inWorkspace(async (workspace) => {
    const outcomes: Outcome[] = [];
    for (const job of LOOP_JOBS)
      if (names.length === 0 || names.includes(job.name)) outcomes.push(await closeLoop(job, workspace));
    const rounded = (_: string, value: unknown): unknown =>
      typeof value === 'number' ? Number(value.toFixed(2)) : value;
    if (names.length === 0) await writeFileAtomic(RESULTS, `${JSON.stringify(outcomes, rounded, 2)}\n`);
    const header = [
      'Job',
      'Findings',
      'Predicted saving',
      'Measured',
      'Ratio',
      'Findings after the change',
      'Within 1.5 times',
    ];
    console.log(markdownTable(header, outcomes.map(row), ['left', 'left', 'right', 'right', 'right', 'left', 'left']));
    if (outcomes.some(({ isMet }) => !isMet)) process.exitCode = EXIT.gateFailed;
  }),
);
