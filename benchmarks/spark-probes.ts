import { sum } from 'simple-statistics';
import { withSparkEngine } from '../app/measure/engines.js';
import { readSparkSettings } from '../app/measure/spark-settings.js';
import type { LevelName } from '../core/spark/storage-level.js';
import { poolBytes } from '../core/spark/storage-memory.js';
import { formatDuration, GIB } from '../core/units.js';
import { emptyRun } from '../harness/measure/matrix/runs.js';
import { type Interval, ratioInterval } from '../harness/measure/statistics/index.js';
import type { Trial } from '../harness/spark/bench/requests.js';
import type { SparkBench } from '../harness/spark/bench/spark-bench.js';
import type { SparkEngine } from '../harness/spark/bench/spark-engine.js';
import { inWorkspace } from './support/workspace.js';

/*
 * What the probes add to a sample's time. Both sides take turns within a JVM, since two JVMs differ by more than the
 * target does. Off means no stack sampler, GC listener, block listener or tracking RDD.
 */

const TARGET_RATIO = 1.05;
const LEVELS: LevelName[] = ['MEMORY_ONLY', 'MEMORY_ONLY_SER'];
const WARM_UP_PAIRS = 2;
const PAIRS_PER_JVM = Number(process.argv[2] ?? 20);
/** After the first JVM of each level, another is started only if it should end by then. */
const TIME_LIMIT_MS = Number(process.argv[3] ?? 330) * 1000;
const SETTINGS = readSparkSettings({ executors: '1', size: '200k', passes: '3', partitions: '6' });

interface Times {
  on: number[];
  off: number[];
}

async function measurePairs(
  engine: SparkEngine,
  { prepared }: SparkBench,
  level: LevelName,
  times: Times,
): Promise<void> {
  // Off, on, on, off: each goes first in half of the pairs.
  const trialAt = (_: unknown, index: number): Trial => ({
    ...prepared.data,
    level,
    passes: SETTINGS.passes,
    probes: (index + 1) % 4 >= 2,
  });
  const trials = Array.from({ length: 2 * (WARM_UP_PAIRS + PAIRS_PER_JVM) }, trialAt);
  const budget = { name: 'ample', heapBytes: GIB, poolBytes: poolBytes(GIB) };
  const run = emptyRun(prepared.twin.name, level, budget, 1, { serializer: 'java', compression: 'lz4' });
  const response = await engine.launcher.launch(prepared.twin, run, { trials });
  if (response.status !== 'ok') throw new Error(response.error);
  response.trials.forEach(({ passMs }, index) => {
    if (index >= 2 * WARM_UP_PAIRS) times[trials[index]?.probes ? 'on' : 'off'].push(sum(passMs));
  });
}

async function measureLevels(engine: SparkEngine): Promise<Times[]> {
  const bench = await engine.open('search-log');
  const times = LEVELS.map(() => ({ on: [], off: [] }));
  let longestMs = 0;
  for (let turn = 0; turn < LEVELS.length || performance.now() + longestMs < TIME_LIMIT_MS; turn++) {
    const startMs = performance.now();
    const index = turn % LEVELS.length;
    await measurePairs(engine, bench, LEVELS[index] as LevelName, times[index] as Times);
    longestMs = Math.max(longestMs, performance.now() - startMs);
  }
  return times;
}

function report({ on, off }: Times, index: number): Interval {
  const ratio = ratioInterval(off, on, { paired: true });
  console.log(
    `${LEVELS[index]}: ${on.length} pairs, mean ${formatDuration(sum(off) / off.length)} off and ${formatDuration(sum(on) / on.length)} on, ` +
      `ratio ${ratio.estimate.toFixed(3)} (95% interval ${ratio.low.toFixed(3)} to ${ratio.high.toFixed(3)})`,
  );
  return ratio;
}

const times = await inWorkspace((workspace) => withSparkEngine(SETTINGS, {}, workspace, measureLevels));
const ratios = times.map(report);
console.log(`Target: at most ${TARGET_RATIO}`);
process.exitCode = ratios.every(({ estimate }) => estimate <= TARGET_RATIO) ? 0 : 1;
