import { join } from 'node:path';
import { isDiskFull } from '../../../core/errors.js';
import type { StorageLevel } from '../../../core/spark/storage-level.js';
import type { EngineSettings } from '../config/options.js';
import type { Scratch } from '../config/scratch.js';
import { writeCheckpointPart } from '../lineage/checkpoint.js';
import { ancestry, type LineageNode } from '../lineage/node.js';
import type { Task } from '../lineage/task.js';
import { Codec, type Frame } from '../serializers/codec.js';
import type { Serializer } from '../serializers/serializer.js';
import { ShuffleUnavailable } from '../shuffle/shuffle.js';
import { writeMapOutput } from '../shuffle/writer.js';
import { type BlockId, BlockUnavailable, type BlockUpdate, broadcastBlock } from '../storage/block.js';
import { BlockManager } from '../storage/block-manager.js';
import type { ExecutorServices } from '../storage/services.js';
import { zeroCounters } from '../support/counters.js';
import { EngineError, reportError } from '../support/errors.js';
import { NO_METER, type PhaseMeter } from '../support/phases.js';
import { BroadcastStore } from './broadcast-store.js';
import type { ExecutorApi, Job, Method, Reply, TaskFailure, TaskSuccess } from './protocol.js';
import { RequestLease, RunningTask } from './running-task.js';

export interface ExecutorSetup {
  name: string;
  settings: EngineSettings;
  scratch: Scratch;
  serializer: Serializer;
  meter?: PhaseMeter;
}

export function executorDirectory(scratch: Scratch, executorName: string): string {
  return join(scratch.local, executorName);
}

/** Runs tasks, one at a time, and holds their blocks. It is the same in the driver's process or its own. */
export class Executor implements ExecutorApi {
  readonly broadcasts: BroadcastStore;
  private readonly services: ExecutorServices;
  private readonly blocks: BlockManager;
  private readonly updates: BlockUpdate[] = [];
  private readonly warnings: string[] = [];
  private job: Job | undefined;
  private nodes = new Map<number, LineageNode>();

  constructor({ name, settings, scratch, serializer, meter = NO_METER }: ExecutorSetup) {
    this.services = {
      name,
      directory: executorDirectory(scratch, name),
      scratch,
      settings,
      codec: new Codec(serializer, settings.compression, meter),
      meter,
      counters: zeroCounters(),
      warn: (message) => void this.warnings.push(message),
    };
    this.blocks = new BlockManager(this.services, (update) => void this.updates.push(update));
    this.broadcasts = new BroadcastStore(this.blocks, this.services.codec);
  }

  setJob(job: Job | undefined): void {
    this.job = job;
    const nodes = job ? ancestry(job.root) : [];
    this.nodes = new Map(nodes.map((node) => [node.id, node]));
  }

  serve<M extends Method>(method: M, values: Parameters<ExecutorApi[M]>): Reply<M> {
    const value = Reflect.apply(this[method], this, values);
    const counters = { ...this.services.counters };
    Object.assign(this.services.counters, zeroCounters());
    return { value, news: { updates: this.updates.splice(0), warnings: this.warnings.splice(0), counters } };
  }

  runTask(task: Task): TaskSuccess | TaskFailure {
    const context = new RunningTask(task, this.services, this.blocks);
    this.services.counters.tasks++;
    try {
      const value = this.services.meter.during('compute', () => context.run(() => this.perform(context)));
      return { kind: 'success', value, accumulated: context.accumulated, computed: context.computed };
    } catch (error) {
      // The next attempt must compute these again, or their accumulator updates would be lost with this one's.
      this.removeBlocks(context.computed);
      return this.explain(error);
    }
  }

  exportBlock(block: BlockId, level: StorageLevel): Frame[] | undefined {
    try {
      const chunks = this.blocks.peek(block, level);
      return chunks && Array.from(chunks, (chunk) => this.services.codec.toOwnFrame(chunk));
    } catch (error) {
      this.giveUpBlock(error);
      return undefined;
    }
  }

  importBlock(block: BlockId, level: StorageLevel, frames: Frame[]): void {
    const sizeBytes = frames.reduce((total, frame) => total + frame.length, 0);
    const lease = new RequestLease();
    this.services.counters.replicatedBytes += sizeBytes;
    try {
      lease.run(() => this.blocks.put(block, level, frames, lease, sizeBytes));
    } catch (error) {
      this.giveUpBlock(error);
    }
  }

  removeBlocks(blocks: BlockId[]): void {
    for (const block of blocks) this.blocks.remove(block);
  }

  putBroadcast(broadcastId: number, bytes: Uint8Array): void {
    this.services.counters.broadcastsSent++;
    this.blocks.remove(broadcastBlock(broadcastId));
    this.broadcasts.put(broadcastId, bytes);
  }

  private perform(context: RunningTask): unknown {
    const { kind, nodeId, partition } = context.task;
    const node = this.nodes.get(nodeId);
    if (node === undefined || this.job === undefined) throw new EngineError(`RDD ${nodeId} is not part of this job.`);
    if (kind === 'map') return writeMapOutput(node, partition, context);
    if (kind === 'checkpoint') return writeCheckpointPart(node, partition, context);
    return this.job.action.task(context.read(node, partition));
  }

  private giveUpBlock(error: unknown): void {
    if (!(error instanceof BlockUnavailable)) throw error;
    this.blocks.remove(error.block);
    this.services.warn(error.message);
  }

  private explain(error: unknown): TaskFailure {
    if (error instanceof BlockUnavailable) {
      this.blocks.remove(error.block);
      return { kind: 'block', block: error.block, reason: error.reason, message: error.message };
    }
    if (error instanceof ShuffleUnavailable) {
      return { kind: 'shuffle', nodeId: error.nodeId, mapPartition: error.mapPartition, message: error.message };
    }
    const report = reportError(error);
    if (isDiskFull(error)) {
      report.message = `The disk is full (${report.message}). Free space, or choose a folder on a larger disk.`;
    } else if (error instanceof RangeError && error.message.includes('call stack')) {
      report.message += '. If the lineage is thousands of steps long, cut it with checkpoint().';
    }
    return { kind: 'error', error: report };
  }
}
