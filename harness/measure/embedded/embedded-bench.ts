import { mkdtempSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError } from '../../../core/errors.js';
import { usableMemoryBytes } from '../../../core/machine.js';
import { removeTree } from '../../../core/remove-tree.js';
import type { LevelName } from '../../../core/spark/storage-level.js';
import { MIB } from '../../../core/units.js';
import type { WorkloadSetup } from '../../engine/api/workload.js';
import type { Compression } from '../../engine/serializers/codec.js';
import type { WorkloadBench, WorkloadRuns, Workspace } from '../matrix/bench.js';
import { isNamedBudget, type MemoryNeeds, noSerializedBudgetNote, poolsOf, poolToHold } from '../matrix/budgets.js';
import { allRuns, type Budget, emptyRun, serializerLabel, variantsOf } from '../matrix/runs.js';
import type { Run, RunSettings, WorkloadSummary } from '../results.js';
import type { Footprint, MeasuredSample, SampleRequest } from './requests.js';
import { askFreshProcess } from './sample-process.js';

/** As in Spark, the pool is 60% of the heap that is left after a fixed reserve. */
const POOL_FRACTION = 0.6;
const RESERVED_HEAP_BYTES = 128 * MIB;
/** Room in the ample budget for shuffles, which share the pool. */
const AMPLE_EXECUTION_BYTES = 32 * MIB;

export interface EmbeddedWorkload {
  sampleMain: string;
  workloadPath: string;
  setup: WorkloadSetup;
  summary: WorkloadSummary;
  notes: string[];
  /** The serializer's name for the engine: a built-in's, or an absolute path. */
  resolveSerializer(serializer: string): string;
}

function poolFor({ fullestExecutorBytes, largestBlockBytes }: Footprint): number {
  return poolToHold(fullestExecutorBytes, largestBlockBytes);
}

export class EmbeddedBench implements WorkloadBench {
  /** Off only to measure what the probes cost. */
  probes: boolean = true;
  private sizingMs: number | undefined;

  constructor(
    private readonly workload: EmbeddedWorkload,
    private readonly settings: RunSettings,
    private readonly workspace: Workspace,
  ) {}

  get name(): string {
    return this.workload.summary.name;
  }

  async listRuns(): Promise<WorkloadRuns> {
    const summary = { ...this.workload.summary };
    const notes = [...this.workload.notes];
    const needs = this.settings.memory.some(isNamedBudget) ? await this.measureNeeds(summary) : undefined;
    const budgets = poolsOf(this.settings.memory, needs, AMPLE_EXECUTION_BYTES).map((pool) => this.withHeap(pool));
    if (budgets.length < this.settings.memory.length) notes.push(noSerializedBudgetNote(this.name));
    return { summary, notes, runs: allRuns(this.name, budgets, this.settings), sampleMs: this.sizingMs };
  }

  async sample(run: Run, cpuProfilePrefix?: string): Promise<MeasuredSample> {
    const { directory, memoryDirectory } = this.workspace;
    const localDirectory = mkdtempSync(join(directory, 'sample-'));
    const sharedDirectory = join(memoryDirectory, `${basename(localDirectory)}-pool`);
    const { timeoutSeconds } = this.settings;
    try {
      const request = { ...this.request(run, localDirectory, sharedDirectory), cpuProfilePrefix };
      const result = await askFreshProcess<MeasuredSample>(
        this.workload.sampleMain,
        request,
        timeoutSeconds * 1000,
        this.workspace,
      );
      if ('value' in result) return result.value;
      if ('timedOut' in result)
        return { status: 'timeout', error: `It took over ${timeoutSeconds} s. Raise --timeout to wait longer.` };
      if ('error' in result) return { status: 'failed', error: result.error };
      return {
        status: /out of memory/.test(result.crashed) ? 'out-of-memory' : 'failed',
        error: `The driver died: ${result.crashed}`,
      };
    } finally {
      removeTree(localDirectory);
      removeTree(sharedDirectory);
    }
  }

  private withHeap({ name, poolBytes }: Omit<Budget, 'heapBytes'>): Budget {
    const heapBytes =
      this.settings.heapBytes ?? Math.ceil((poolBytes / POOL_FRACTION + RESERVED_HEAP_BYTES) / MIB) * MIB;
    return { name, poolBytes, heapBytes };
  }

  private request(run: Run, localDirectory: string, sharedDirectory: string): Omit<SampleRequest, 'cpuProfilePrefix'> {
    const { executors, passes, partitions } = this.settings;
    const { workloadPath, setup } = this.workload;
    const memoryBytes = Math.floor(run.storageMemoryBytes / executors);
    const serializer = this.settings.serializers.find((given) => serializerLabel(given) === run.serializer);
    const checkpointDirectory = join(localDirectory, 'checkpoints');
    return {
      kind: 'sample',
      program: { workloadPath, setup, level: run.level, passes, partitions, checkpointDirectory },
      engine: {
        executors,
        heapBytes: run.heapBytes as number,
        memoryBytes,
        offHeapPool: run.offHeapPool ?? 'executor',
        offHeapBytes: run.offHeapPool === 'shared' ? run.storageMemoryBytes : memoryBytes,
        // Spark's 1 MiB is nothing beside its pools. Beside a tiny one it would keep every block out.
        unrollBytes: Math.min(MIB, Math.floor(memoryBytes / (8 * Math.ceil(partitions / executors)))),
        serializer: this.workload.resolveSerializer(serializer ?? run.serializer),
        compression: run.compression as Compression,
        localDirectory,
        sharedDirectory,
      },
      killExecutor: run.executorKilled,
      probes: this.probes,
    };
  }

  /** Runs the workload with memory to spare, as objects and in each serialized form, and fills in `summary`. */
  private async measureNeeds(summary: WorkloadSummary): Promise<MemoryNeeds> {
    this.workspace.say(`Sizing ${this.name}.`);
    const variants = variantsOf(this.settings);
    const objects = await this.sizingRun('MEMORY_ONLY', variants[0] as Run);
    const serialized: Footprint[] = [];
    for (const variant of variants) serialized.push(await this.sizingRun('MEMORY_ONLY_SER', variant));
    const needs = {
      objectPoolBytes: poolFor(objects),
      serializedPoolBytes: Math.max(...serialized.map(poolFor)),
      smallestBytes: Math.min(...[objects, ...serialized].map((form) => form.fullestExecutorBytes)),
    };
    summary.objectBytes = objects.totalBytes;
    summary.serializedBytes = serialized[0]?.totalBytes ?? null;
    summary.objectPoolBytes = needs.objectPoolBytes * this.settings.executors;
    summary.serializedPoolBytes = needs.serializedPoolBytes * this.settings.executors;
    return needs;
  }

  private async sizingRun(level: LevelName, variant: Pick<Run, 'serializer' | 'compression'>): Promise<Footprint> {
    const { executors } = this.settings;
    const heapBytes = Math.floor((0.8 * usableMemoryBytes()) / executors);
    // The pool never binds: data too large for the machine must fail here, not pass for smaller data.
    const budget = { name: 'sizing', poolBytes: 2 * heapBytes, heapBytes };
    const started = performance.now();
    const outcome = await this.sample(emptyRun(this.name, level, budget, executors, variant));
    this.sizingMs = performance.now() - started;
    if (outcome.status === 'out-of-memory') {
      throw new InputError(
        `${this.name} does not fit this machine as objects, so the memory settings cannot be derived. Give sizes: --memory 512m,128m.`,
      );
    }
    if (outcome.status !== 'ok') throw new InputError(`${this.name} did not run at ${level}: ${outcome.error}`);
    if (outcome.footprint?.totalBytes) return outcome.footprint;
    throw new InputError(
      `${this.name} stored nothing at ${level}. Call persist(level), with the level that run() is given, before an action.`,
    );
  }
}
