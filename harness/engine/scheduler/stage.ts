import type { StorageLevel } from '../../../core/spark/storage-level.js';
import type { TaskFailure, TaskSuccess } from '../executor/protocol.js';
import { describeNode, type LineageNode } from '../lineage/node.js';
import type { Task } from '../lineage/task.js';
import type { MapOutput } from '../shuffle/shuffle.js';
import { type BlockId, blockName, broadcastBlock } from '../storage/block.js';
import { type ErrorReport, TaskError } from '../support/errors.js';
import { ExecutorLost } from './backend.js';
import type { Executors } from './executors.js';
import { settleAll } from './executors.js';
import { type Replication, replicate } from './replication.js';
import { chooseSlot, describeInputs, fetchRemoteBlocks, type TaskNeeds, taskNeeds } from './task-inputs.js';

/** How often one input may turn out to be unreadable for one task. */
const MAX_LOSSES_PER_INPUT = 4;

/** What the stages of one job share. */
export interface StageContext {
  readonly executors: Executors;
  readonly maxTaskAttempts: number;
  /** The names of the persisted partitions that have ever been computed. */
  readonly computed: Set<string>;
  nodeById(id: number): LineageNode;
  levelOf(block: BlockId): StorageLevel | undefined;
  onSuccess(kind: Task['kind'], node: LineageNode, partition: number, success: TaskSuccess): void;
}

interface PendingTask {
  readonly partition: number;
  readonly failures: Map<string, number>;
  readonly bypassed: string[];
  /** Shuffles that the task turned out to need, behind a block that was gone by the time it ran. */
  readonly extraShuffles: Set<LineageNode>;
}

interface ReadyTask {
  readonly task: PendingTask;
  readonly needs: TaskNeeds;
}

/** As under Spark's locality levels. A stored block is then read before a task that misses can evict it. */
function storedInputFirst(left: ReadyTask, right: ReadyTask): number {
  return Number(right.needs.reads.length > 0) - Number(left.needs.reads.length > 0);
}

/** Tasks of one kind on one dataset, run in rounds until each has succeeded or one has failed too often. */
export class Stage {
  private readonly pending = new Set<PendingTask>();
  private readonly results = new Map<number, unknown>();
  private readonly toReplicate: Replication[] = [];
  /** The dataset that the tasks compute. */
  private readonly source: LineageNode;
  private interrupted: boolean = false;

  constructor(
    private readonly context: StageContext,
    private readonly kind: Task['kind'],
    private readonly node: LineageNode,
  ) {
    this.source = kind === 'map' ? (node.operator.shuffle?.parent as LineageNode) : node;
  }

  async run(partitions: number[]): Promise<unknown[]> {
    const { executors } = this.context;
    for (const partition of partitions) {
      this.pending.add({ partition, failures: new Map(), bypassed: [], extraShuffles: new Set() });
    }
    while (this.pending.size > 0) {
      await executors.recover();
      const reader = this.incompleteShuffle();
      if (reader) await new Stage(this.context, 'map', reader).run(executors.mapOutputs.missing(reader));
      else await this.runRound();
    }
    return partitions.map((partition) => this.results.get(partition));
  }

  private incompleteShuffle(): LineageNode | undefined {
    const { executors } = this.context;
    for (const task of this.pending) {
      const readers = [...taskNeeds(executors, this.source, task.partition).shuffleReaders, ...task.extraShuffles];
      const incomplete = readers.find((reader) => !executors.mapOutputs.isComplete(reader));
      if (incomplete) return incomplete;
    }
    return undefined;
  }

  private async runRound(): Promise<void> {
    const { executors } = this.context;
    const queues = executors.slots.map((): PendingTask[] => []);
    let inWaves = false;
    const planned = [...this.pending].map(
      (task): ReadyTask => ({ task, needs: taskNeeds(executors, this.source, task.partition) }),
    );
    for (const { task, needs } of planned.sort(storedInputFirst)) {
      queues[chooseSlot(executors, needs, task.partition)]?.push(task);
      inWaves ||= needs.storesReplicas;
    }
    // Replicas are sent between waves of one task per executor. They then reach each store in a fixed order.
    const waveLength = inWaves ? 1 : this.pending.size;
    this.interrupted = false;
    while (!this.interrupted && queues.some((queue) => queue.length > 0)) {
      const wave = queues.map((queue, slot) => this.runQueue(queue.splice(0, waveLength), slot));
      await settleAll(wave);
      await replicate(executors, this.toReplicate.splice(0));
    }
  }

  private async runQueue(queue: PendingTask[], slot: number): Promise<void> {
    for (const task of queue) {
      if (this.interrupted) return;
      try {
        await this.attempt(task, slot);
      } catch (error) {
        this.interrupted = true;
        if (!(error instanceof ExecutorLost)) throw error;
        const lost = { name: 'Error', message: `its executor was lost (${error.message})`, stack: '' };
        this.countFailure(task, 'attempt', this.context.maxTaskAttempts, lost);
      }
    }
  }

  private async attempt(task: PendingTask, slot: number): Promise<void> {
    const { executors, computed } = this.context;
    const { partition, bypassed } = task;
    const fetched = await fetchRemoteBlocks(executors, taskNeeds(executors, this.source, partition), slot);
    const inputs = describeInputs(executors, computed, this.source, partition);
    const result = await executors.call(slot, 'runTask', {
      kind: this.kind,
      nodeId: this.node.id,
      partition,
      bypassed,
      fetched,
      ...inputs,
    });
    if (result.kind !== 'success') return this.prepareRetry(task, slot, result);
    this.pending.delete(task);
    if (this.kind === 'map')
      executors.mapOutputs.add(this.node.id, partition, { ...(result.value as MapOutput), slot });
    else this.results.set(partition, result.value);
    for (const block of result.computed) {
      computed.add(blockName(block));
      const level = this.context.levelOf(block);
      if (level && level.replication > 1) this.toReplicate.push({ block, level, source: slot });
    }
    this.context.onSuccess(this.kind, this.node, partition, result);
  }

  private async prepareRetry(task: PendingTask, slot: number, failure: TaskFailure): Promise<void> {
    const { executors, maxTaskAttempts } = this.context;
    if (failure.kind === 'error') {
      this.countFailure(task, 'attempt', maxTaskAttempts, failure.error);
      return;
    }
    const cause = { name: 'Error', message: failure.message, stack: '' };
    if (failure.kind === 'shuffle') {
      const { nodeId, mapPartition } = failure;
      this.countFailure(task, `shuffle ${nodeId} ${mapPartition}`, MAX_LOSSES_PER_INPUT + maxTaskAttempts, cause);
      task.extraShuffles.add(this.context.nodeById(nodeId));
      this.interrupted = true;
      if (mapPartition === undefined) return;
      executors.mapOutputs.remove(nodeId, mapPartition);
      executors.warn(`${failure.message} Its map task is run again.`);
      return;
    }
    const name = blockName(failure.block);
    const losses = this.countFailure(task, name, MAX_LOSSES_PER_INPUT, cause);
    if (failure.reason === 'disk-full' || losses > 1) task.bypassed.push(name);
    const broadcast = [...executors.broadcasts].find(([id]) => blockName(broadcastBlock(id)) === name);
    if (broadcast) await executors.call(slot, 'putBroadcast', ...broadcast);
    if (failure.reason === 'discarded') return;
    const otherCopy = broadcast !== undefined || executors.directory.holders(failure.block).length > 0;
    executors.warn(`${failure.message} ${otherCopy ? 'Another copy is used.' : 'It is recomputed.'}`);
  }

  private countFailure(task: PendingTask, cause: string, limit: number, error: ErrorReport): number {
    const failures = (task.failures.get(cause) ?? 0) + 1;
    task.failures.set(cause, failures);
    if (failures >= limit) throw new TaskError(describeNode(this.source), task.partition, failures, error);
    return failures;
  }
}
