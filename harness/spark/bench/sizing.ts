import { availableParallelism } from 'node:os';
import { sum } from 'simple-statistics';
import { InputError } from '../../../core/errors.js';
import { usableMemoryBytes } from '../../../core/machine.js';
import { localThreads } from '../../../core/spark/master.js';
import type { LevelName } from '../../../core/spark/storage-level.js';
import { LEAST_SAFE_HEAP_BYTES, poolBytes } from '../../../core/spark/storage-memory.js';
import type { TwinCode } from '../../../core/spark/twin.js';
import { formatBytes, GIB, MIB } from '../../../core/units.js';
import { type MemoryNeeds, poolToHold } from '../../measure/matrix/budgets.js';
import { type Budget, emptyRun, variantsOf } from '../../measure/matrix/runs.js';
import type { Run } from '../../measure/results.js';
import type { Launcher } from './launcher.js';
import type { ExecutorStorage, TrialOutcome, TwinData } from './requests.js';
import { mostStored } from './trial-sample.js';

/** From 32 GiB references double in size, and so would objects that are measured in smaller heaps. */
const MOST_SIZING_HEAP_BYTES = 31 * GIB;
const SHARE_OF_MACHINE = 0.6;
/** Spark's default, and so the only size that a cluster can be expected to grant. */
const CLUSTER_HEAP_BYTES = GIB;
const SIZING_FRACTION = 0.75;

export interface Sizing {
  needs: MemoryNeeds;
  records: number | undefined;
  objectBytes: number;
  serializedBytes: number;
  /** The wall time of a JVM apart from its passes, and of one pass in a JVM that was not warmed up. */
  overheadMs: number;
  passMs: number;
}

export function sizingBudget({ master, setup: { settings } }: Launcher): Budget {
  const shareBytes = Math.min(MOST_SIZING_HEAP_BYTES, (SHARE_OF_MACHINE * usableMemoryBytes()) / settings.executors);
  const roomBytes =
    master.kind === 'cluster' ? (settings.heapBytes ?? CLUSTER_HEAP_BYTES) : (master.workerBytes ?? shareBytes);
  const heapBytes = Math.max(LEAST_SAFE_HEAP_BYTES, Math.floor(roomBytes / MIB) * MIB);
  return { name: 'sizing', heapBytes, poolBytes: poolBytes(heapBytes, SIZING_FRACTION) };
}

function most({ storage }: TrialOutcome, key: keyof ExecutorStorage): number {
  return storage.flat().reduce((bytes, held) => Math.max(bytes, held[key]), 0);
}

function tasksAtOnce({ master, setup: { conf, settings } }: Launcher): number {
  const cores =
    localThreads(master.url, availableParallelism()) ?? Number(conf['spark.executor.cores'] ?? master.cores ?? 1);
  return Math.min(cores, settings.partitions);
}

/** Runs the twin with memory to spare, as objects and in each serialized form. */
export async function measureSizes(
  twin: TwinCode,
  data: TwinData,
  checkpointFolder: string | undefined,
  launcher: Launcher,
): Promise<Sizing> {
  const { settings } = launcher.setup;
  const budget = sizingBudget(launcher);
  const tooLarge = new InputError(
    `${twin.name} does not fit a heap of ${formatBytes(budget.heapBytes)} as objects, so no budget can be derived. Give sizes, as in --memory 512m,128m${launcher.master.kind === 'cluster' ? ', or a larger --heap' : ''}.`,
  );
  const outcomes: TrialOutcome[] = [];
  let overheadMs = 0;
  for (const variant of variantsOf(settings)) {
    // These levels have a disk, so that data too large for the heap shows there, and cannot pass for smaller data.
    const levels: LevelName[] =
      outcomes.length === 0 ? ['MEMORY_AND_DISK', 'MEMORY_AND_DISK_SER'] : ['MEMORY_AND_DISK_SER'];
    const trials = levels.map((level) => ({
      ...data,
      level,
      passes: settings.passes,
      probes: true,
      countRecords: level === 'MEMORY_AND_DISK',
    }));
    const run: Run = emptyRun(twin.name, 'MEMORY_AND_DISK', budget, settings.executors, variant);
    const startMs = performance.now();
    const response = await launcher.launch(twin, run, { trials, checkpointFolder });
    if (response.status === 'out-of-memory') throw tooLarge;
    if (response.status !== 'ok') throw new Error(`${twin.name} did not run on Spark: ${response.error}`);
    overheadMs = performance.now() - startMs - sum(response.trials.flatMap((trial) => trial.passMs));
    outcomes.push(...response.trials);
    if (most(outcomes[0] as TrialOutcome, 'diskBytes') > 0) throw tooLarge;
  }
  const [objects, ...serialized] = outcomes as [TrialOutcome, TrialOutcome, ...TrialOutcome[]];
  if (most(objects, 'totalBytes') === 0) throw new InputError(`${twin.name} stored nothing. Give it more data.`);
  const poolFor = (form: TrialOutcome): number =>
    poolToHold(most(form, 'totalBytes'), tasksAtOnce(launcher) * most(form, 'largestBlockBytes'));
  return {
    needs: {
      objectPoolBytes: poolFor(objects),
      serializedPoolBytes: Math.max(...serialized.map(poolFor)),
      smallestBytes: Math.min(...outcomes.map((form) => mostStored(form, 'totalBytes') as number)) / settings.executors,
    },
    records: objects.records,
    objectBytes: mostStored(objects, 'totalBytes') as number,
    serializedBytes: mostStored(serialized[0], 'totalBytes') as number,
    overheadMs,
    passMs: sum([...objects.passMs, ...serialized[0].passMs]) / (2 * settings.passes),
  };
}
