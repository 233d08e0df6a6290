import { removeTree } from '../../../core/remove-tree.js';
import { type StorageLevel, storesBlocks } from '../../../core/spark/storage-level.js';
import type { EngineSettings } from '../config/options.js';
import type { Job } from '../executor/protocol.js';
import { commitCheckpoint, unfinishedDirectory } from '../lineage/checkpoint.js';
import { ancestry, type LineageNode } from '../lineage/node.js';
import { rddOwner } from '../storage/block.js';
import type { Executors } from './executors.js';
import { replicate } from './replication.js';
import { Stage, type StageContext } from './stage.js';
import { type RddStatus, rddStatus } from './storage-status.js';

export interface JobOutcome {
  value: unknown;
  /** Each task's total for each accumulator, by the accumulator's id. */
  accumulated: [number, unknown][];
  checkpointed: number[];
}

function allPartitions(node: LineageNode): number[] {
  return [...Array(node.operator.partitions).keys()];
}

/** The driver's side of each step. */
export class Scheduler {
  private readonly computed = new Set<string>();
  private readonly levels = new Map<string, StorageLevel>();
  /** A map task that is run again after a loss must not add to accumulators again. */
  private readonly countedMapTasks = new Set<string>();

  constructor(
    readonly executors: Executors,
    private readonly settings: EngineSettings,
    private readonly serializerName: string,
  ) {}

  async runJob({ root, action }: Job): Promise<JobOutcome> {
    const nodes = ancestry(root);
    for (const node of nodes) if (node.level) this.noteLevel(node.id, node.level);
    const accumulated: JobOutcome['accumulated'] = [];
    const context: StageContext = {
      executors: this.executors,
      maxTaskAttempts: this.settings.maxTaskAttempts,
      computed: this.computed,
      nodeById: (id) => nodes.find((node) => node.id === id) as LineageNode,
      levelOf: (block) => this.levels.get(block.owner),
      onSuccess: (kind, node, partition, success) => {
        const mapTask = `${node.id} ${partition}`;
        if (kind === 'checkpoint' || (kind === 'map' && this.countedMapTasks.has(mapTask))) return;
        if (kind === 'map') this.countedMapTasks.add(mapTask);
        accumulated.push(...success.accumulated);
      },
    };
    const run = (partitions: number[]): Promise<unknown[]> => new Stage(context, 'result', root).run(partitions);
    const value = await action.drive(run, allPartitions(root));
    const toCheckpoint = nodes.filter((node) => node.checkpoint?.written === false);
    await this.writeCheckpoints(toCheckpoint, context);
    return { value, accumulated, checkpointed: toCheckpoint.map((node) => node.id) };
  }

  /** Makes again the replicas that were lost with an executor. */
  async restoreReplicas(): Promise<void> {
    const replications = this.executors.lostCopies.splice(0).flatMap((block) => {
      const level = this.levels.get(block.owner);
      const [source] = this.executors.directory.holders(block);
      return level && level.replication > 1 && source !== undefined ? [{ block, level, source }] : [];
    });
    await replicate(this.executors, replications);
  }

  async unpersist(rddId: number): Promise<void> {
    const owner = rddOwner(rddId);
    await this.executors.recover();
    const copies = this.executors.directory.all().filter((copy) => copy.block.owner === owner);
    const blocks = copies.map((copy) => copy.block);
    for (const slot of this.executors.slots) await this.executors.callUnlessLost(slot, 'removeBlocks', blocks);
    for (const copy of copies) this.executors.directory.apply(copy.slot, { ...copy, sizeBytes: null });
    this.levels.delete(owner);
  }

  async broadcast(broadcastId: number, bytes: Uint8Array): Promise<void> {
    await this.executors.recover();
    for (const slot of this.executors.slots) {
      await this.executors.callUnlessLost(slot, 'putBroadcast', broadcastId, bytes);
    }
    this.executors.broadcasts.set(broadcastId, bytes);
  }

  async storageStatus(persisted: LineageNode[]): Promise<RddStatus[]> {
    await this.executors.recover();
    return persisted
      .filter((node) => node.level !== undefined && storesBlocks(node.level))
      .map((node) => rddStatus(node, this.executors.directory));
  }

  private noteLevel(rddId: number, level: StorageLevel): void {
    this.levels.set(rddOwner(rddId), level);
    if (level.useOffHeap && this.settings.offHeapBytes === 0) {
      this.executors.warn(`${level.name} has no off-heap memory, so its blocks go to disk. Set offHeapBytes.`);
    }
  }

  /** All or none: a folder that a failed action left under its final name would block the next try. */
  private async writeCheckpoints(nodes: LineageNode[], context: StageContext): Promise<void> {
    const directoryOf = (node: LineageNode): string => node.checkpoint?.directory as string;
    try {
      for (const node of nodes) await new Stage(context, 'checkpoint', node).run(allPartitions(node));
      const format = { serializer: this.serializerName, compression: this.settings.compression };
      for (const node of nodes)
        commitCheckpoint(directoryOf(node), { partitions: node.operator.partitions, ...format });
    } catch (error) {
      for (const directory of nodes.map(directoryOf)) [directory, unfinishedDirectory(directory)].forEach(removeTree);
      throw error;
    }
  }
}
