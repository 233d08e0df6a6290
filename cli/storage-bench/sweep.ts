import { join } from 'node:path';
import { counted } from '../../advisor/decide/wording.js';
import { DEFAULT_OUT, measureInto } from '../../app/measure/save-run.js';
import { samplesTo } from '../../app/operation.js';
import { jobName, LEVEL_PLACEHOLDER, parseSubmitCommand, wordsOf } from '../../core/spark/submit-command.js';
import { LEVEL_VARIABLE } from '../../harness/job/submit/job-settings.js';
import { sweepJob } from '../../harness/job/sweep/sweep.js';
import { samplesOwed } from '../../harness/measure/matrix/take-samples.js';
import type { Run } from '../../harness/measure/results.js';
import { RESULTS_FILE_NAME, readResults } from '../../harness/measure/results-file.js';
import { levelLabel } from '../../reports/run/sweep/level-names.js';
import { shellWord } from '../../reports/text/terminal-text.js';
import { say } from '../support/progress.js';
import { askToGoOn } from './open-job.js';
import { showMeasurement } from './report.js';
import type { SweepFlags } from './sweep-flags.js';
import { planSweep, type SweepPlan } from './sweep-plan.js';

function announce({ job, sweep }: SweepPlan, runCount: number): void {
  const hasPlaceholder = wordsOf(job.command).some((word: string): boolean => word.includes(LEVEL_PLACEHOLDER));
  say(`Sweeping ${jobName(job.command)} (${sweep.language}) at:`);
  for (const level of sweep.levels) say(`  ${levelLabel(level, sweep.language)}`);
  job.notes.forEach(say);
  if (sweep.site !== undefined)
    say(`The agent sets the level at ${sweep.site === '*' ? 'every cache site' : sweep.site}.`);
  else if (!hasPlaceholder) say(`The command has no ${LEVEL_PLACEHOLDER}, so the job must read ${LEVEL_VARIABLE}.`);
  if (job.driverIsRemote) say('Ctrl-C and --timeout stop spark-submit, but not a driver on the cluster.');
  say(`The job will run ${counted(runCount, 'time')}. Whatever it writes, sends or deletes, it will do each time.`);
}

export async function sweep(flags: SweepFlags, words: readonly string[]): Promise<void> {
  const command = parseSubmitCommand(words);
  const out = flags.out ?? DEFAULT_OUT;
  const begun = flags.resume ? await readResults(join(out, RESULTS_FILE_NAME)) : undefined;
  const plan = await planSweep(flags, command, begun);
  const { samples, levels } = plan.sweep;
  const runCount =
    begun?.runs.reduce((count: number, run: Run): number => count + samplesOwed(run, samples), 0) ??
    samples * levels.length;
  announce(plan, runCount);
  if (!flags.yes && runCount > 0) await askToGoOn();
  await showMeasurement(
    (options) =>
      measureInto({ out, resumed: begun !== undefined }, options, (workspace, save) => {
        const measurement = {
          settings: plan.settings,
          workspace,
          save,
          outDirectory: out,
          onProgress: samplesTo(options),
        };
        return sweepJob(plan.job, plan.sweep, measurement, begun);
      }),
    () => `storage-bench sweep --resume --out ${shellWord(out)} -- (the same spark-submit command)`,
  );
}
