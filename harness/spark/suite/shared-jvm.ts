import type { LevelName } from '../../../core/spark/storage-level.js';
import { checksumOf } from '../../measure/checksum.js';
import { roundOrder } from '../../measure/matrix/order.js';
import { recordOutcome } from '../../measure/matrix/take-samples.js';
import type { Run } from '../../measure/results.js';
import type { Launcher } from '../bench/launcher.js';
import type { PreparedTwin } from '../bench/prepare-twin.js';
import type { Trial, TrialOutcome } from '../bench/requests.js';
import { WARM_UP_PASSES } from '../bench/spark-bench.js';
import { sampleWarnings, trialSample } from '../bench/trial-sample.js';
import { cacheLevel, TrialLog } from './trial-log.js';

export interface SharedJvmOutcome {
  /** Records in the persisted dataset. */
  records?: number;
  /** The event log of one run at the level of `cache()`, without paths and environment. */
  log?: string;
}

/**
 * Takes every sample of `runs`, which have one budget and one serializer, in one JVM. That is several times faster
 * than a JVM for each sample, and the levels share whatever the JIT made of the code.
 */
export async function sampleInOneJvm(
  runs: Run[],
  prepared: PreparedTwin,
  launcher: Launcher,
  withLog: boolean,
): Promise<SharedJvmOutcome> {
  const { twin, data } = prepared;
  const { settings, workspace } = launcher.setup;
  const trial = (level: LevelName, passes: number): Trial => ({
    ...data,
    level,
    passes,
    probes: true,
    timeBuild: level === 'NONE',
  });
  const warmUps: Trial[] = [
    { ...trial('MEMORY_AND_DISK_SER', WARM_UP_PASSES), countRecords: true },
    trial(runs.length > 1 ? 'MEMORY_AND_DISK' : 'MEMORY_AND_DISK_SER', WARM_UP_PASSES),
  ];
  const order = Array.from({ length: settings.samples }, (_, round) => roundOrder(runs, settings.seed, round)).flat();
  const timed = order.map((run) => ({ ...trial(run.level, settings.passes), coldDisk: run.coldDisk }));
  // Last, so that the JIT is as warm for it as for the samples that its advice is scored against.
  const logged = withLog ? [{ ...trial(cacheLevel(twin), settings.passes), probes: false, logged: true }] : [];
  const log = new TrialLog(workspace.directory);
  const request = { trials: [...warmUps, ...timed, ...logged], logsChosenTrials: withLog };
  const response = await launcher.launch(twin, runs[0] as Run, request, withLog ? log.conf : {});
  if (response.status !== 'ok') {
    for (const run of runs) recordOutcome(run, response);
    return {};
  }
  order.forEach((run, index) => {
    const outcome = response.trials[warmUps.length + index] as TrialOutcome;
    const sample = trialSample(outcome, run.level, twin.api);
    const warnings = sampleWarnings(run, sample, outcome);
    recordOutcome(run, { status: 'ok', sample, checksum: checksumOf(outcome.answer), warnings });
  });
  return { records: response.trials[0]?.records, log: log.read() };
}
