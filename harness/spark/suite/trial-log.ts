import { mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../../core/package-path.js';
import { plainEventLogConf } from '../../../core/spark/event-log-conf.js';
import type { LevelName } from '../../../core/spark/storage-level.js';
import type { Twin } from '../../../core/spark/twin.js';
import { stripLog } from '../../../readers/event-log/strip.js';
import type { Run } from '../../measure/results.js';
import type { Launcher } from '../bench/launcher.js';
import type { PreparedTwin } from '../bench/prepare-twin.js';
import type { Trial } from '../bench/requests.js';
import { WARM_UP_PASSES } from '../bench/spark-bench.js';
import type { Conf } from '../launch/user-conf.js';

/** The level of the run that is logged: that of an RDD's `cache()`. */
export function cacheLevel(twin: Twin): LevelName {
  return twin.hasLevel('MEMORY_ONLY') ? 'MEMORY_ONLY' : 'MEMORY_ONLY_SER';
}

/** The event log of one JVM. */
export class TrialLog {
  private readonly folder: string;

  constructor(private readonly workDirectory: string) {
    this.folder = mkdtempSync(join(workDirectory, 'log-'));
  }

  get conf(): Conf {
    return plainEventLogConf(this.folder);
  }

  /** Without paths and environment. Undefined if Spark wrote none. */
  read(): string | undefined {
    const name = readdirSync(this.folder).find((own) => !own.startsWith('.'));
    const folders = [this.workDirectory, packagePath('harness'), packagePath('workloads')];
    return name && stripLog(readFileSync(join(this.folder, name), 'utf8'), folders);
  }
}

/**
 * The event log of one warmed-up run with the agent, with the memory of `run`. It has a JVM of its own, so that the
 * agent cannot slow the samples that its advice is scored against.
 */
export async function profiledLog(
  run: Run,
  { twin, data }: PreparedTwin,
  launcher: Launcher,
  agentConf: Conf,
): Promise<string> {
  const { settings, workspace } = launcher.setup;
  const warmUp: Trial = { ...data, level: cacheLevel(twin), passes: WARM_UP_PASSES, probes: false };
  const trials = [warmUp, warmUp, { ...warmUp, passes: settings.passes, logged: true }];
  const log = new TrialLog(workspace.directory);
  const response = await launcher.launch(twin, run, { trials, logsChosenTrials: true }, { ...agentConf, ...log.conf });
  if (response.status !== 'ok') throw new Error(`The profiled run of ${run.workload} failed: ${response.error}`);
  return log.read() as string;
}
