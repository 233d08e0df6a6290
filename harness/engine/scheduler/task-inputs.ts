import { type StorageLevel, storesBlocks } from '../../../core/spark/storage-level.js';
import { type LineageNode, walkTask } from '../lineage/node.js';
import type { ShuffleSection, Task } from '../lineage/task.js';
import type { Frame } from '../serializers/codec.js';
import { shuffleInputKey } from '../shuffle/shuffle.js';
import { type BlockId, blockName, rddBlock } from '../storage/block.js';
import { SHARED_SLOT } from './block-directory.js';
import type { Executors } from './executors.js';

export interface LeveledBlock {
  block: BlockId;
  level: StorageLevel;
}

/** What a task would do if it ran now. */
export interface TaskNeeds {
  /** The stored blocks at which its lineage stops, nearest first. */
  reads: LeveledBlock[];
  /** The nodes whose shuffles it reads. */
  shuffleReaders: LineageNode[];
  storesReplicas: boolean;
}

export function taskNeeds(executors: Executors, node: LineageNode, partition: number): TaskNeeds {
  const needs: TaskNeeds = { reads: [], shuffleReaders: [], storesReplicas: false };
  walkTask(node, partition, (visited: LineageNode, index: number): boolean => {
    const { level } = visited;
    if (level && storesBlocks(level)) {
      const block = rddBlock(visited.id, index);
      if (executors.directory.holders(block).length > 0) {
        needs.reads.push({ block, level });
        return false;
      }
      needs.storesReplicas ||= level.replication > 1;
    }
    if (visited.operator.shuffle) needs.shuffleReaders.push(visited);
    return true;
  });
  return needs;
}

/** A partition has a fixed home, so that counters repeat from run to run, unless its block is elsewhere. */
export function chooseSlot(executors: Executors, needs: TaskNeeds, partition: number): number {
  const home = partition % executors.slots.length;
  for (const { block } of needs.reads) {
    const holders = executors.directory.holders(block).filter((slot: number): boolean => slot !== SHARED_SLOT);
    if (holders.length > 0) return holders.includes(home) ? home : (holders[partition % holders.length] as number);
  }
  return home;
}

/** A remote copy is fetched rather than recomputed. */
export async function fetchRemoteBlocks(
  executors: Executors,
  needs: TaskNeeds,
  slot: number,
): Promise<Task['fetched']> {
  const fetched = new Map<string, Frame[]>();
  for (const { block, level } of needs.reads) {
    const holders = executors.directory.holders(block);
    if (holders.includes(slot) || holders.includes(SHARED_SLOT)) continue;
    for (const holder of holders) {
      const frames = await executors.callUnlessLost(holder, 'exportBlock', block, level);
      if (frames === undefined) continue;
      fetched.set(blockName(block), frames);
      break;
    }
  }
  return fetched;
}

/** Covers the lineage behind stored blocks too, since a block can be evicted while the task runs. */
export function describeInputs(
  executors: Executors,
  computed: ReadonlySet<string>,
  node: LineageNode,
  partition: number,
): Pick<Task, 'computedBefore' | 'inSharedPool' | 'shuffleInput'> {
  const inputs = {
    computedBefore: [] as string[],
    inSharedPool: [] as string[],
    shuffleInput: new Map<string, ShuffleSection[]>(),
  };
  walkTask(node, partition, (visited: LineageNode, index: number): boolean => {
    if (visited.level) {
      const block = rddBlock(visited.id, index);
      if (computed.has(blockName(block))) inputs.computedBefore.push(blockName(block));
      if (executors.directory.holders(block).includes(SHARED_SLOT)) inputs.inSharedPool.push(blockName(block));
    }
    if (visited.operator.shuffle && executors.mapOutputs.isComplete(visited)) {
      inputs.shuffleInput.set(shuffleInputKey(visited.id, index), executors.mapOutputs.sections(visited.id, index));
    }
    return true;
  });
  return inputs;
}
