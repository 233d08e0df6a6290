import { type EventFields, isStored, type Listener } from '../events/events.js';
import { amount } from '../events/field-values.js';
import { rddBlock } from '../events/rdd-block.js';
import { LAUNCH_MARGIN_MS, type TaskRecord, type UpdatedBlock } from '../events/task-record.js';

const PLACES = ['memoryBytes', 'offHeapBytes', 'diskBytes'] as const;

export type StoredBytes = Record<(typeof PLACES)[number], number>;

/** What block updates said of one partition. A size that was never seen is 0. */
export interface LoggedBlock {
  memoryBytes: number;
  diskBytes: number;
  /** Where it was last stored. */
  isInMemory: boolean;
}

/** A block appeared or went. Block updates have no time, so `byMs` is when the next task after it ended. */
interface Turn {
  byMs: number;
}

export interface Block {
  readonly rddId: number;
  readonly partition: number;
  /** By executor. */
  readonly copies: Map<string, StoredBytes>;
  /** It appeared at the first, went at the second, and so on. */
  readonly turns: Turn[];
}

/** `isLost` is true where the last copy went, other than by `unpersist`. */
type OnChange = (block: Block, change: StoredBytes, isLost: boolean) => void;

/** Where each partition of a cached RDD is at this point of the log, and when it was there before. */
export class BlockTracker implements Listener {
  /** Without block updates only `sizes` is known, and that only before Spark 2.3. */
  hasUpdates: boolean = false;
  /** False where this version of Spark logs off-heap blocks like on-heap ones. */
  namesOffHeap: boolean = true;
  /** By RDD and partition. */
  readonly sizes = new Map<number, Map<number, LoggedBlock>>();
  /** The most in each place at the end of any job, every copy counted. */
  readonly most: StoredBytes = { memoryBytes: 0, offHeapBytes: 0, diskBytes: 0 };
  private readonly now: StoredBytes = { ...this.most };
  private readonly blocksByRdd = new Map<number, Map<number, Block>>();
  private readonly blocksByExecutor = new Map<string, Set<Block>>();
  private readonly undated: Turn[] = [];

  constructor(private readonly onChange?: OnChange) {}

  copiesOf(rddId: number, partition: number): StoredBytes[] {
    return [...(this.blocksByRdd.get(rddId)?.get(partition)?.copies.values() ?? [])];
  }

  partitionsHeld(rddId: number): number {
    return [...(this.blocksByRdd.get(rddId)?.values() ?? [])].filter(({ copies }) => copies.size > 0).length;
  }

  /** Whether a task found the block. Undefined if it went while the task ran, which may have been after the read. */
  wasFound(rddId: number, partition: number, task: Pick<TaskRecord, 'launchMs' | 'finishMs'>): boolean | undefined {
    const turns = this.blocksByRdd.get(rddId)?.get(partition)?.turns ?? [];
    const launchMs = Math.min(task.launchMs + LAUNCH_MARGIN_MS, task.finishMs - 1);
    const before = turns.findLastIndex(({ byMs }) => byMs <= launchMs) + 1;
    if (before % 2 === 0) return false;
    // A second turn stored the block anew.
    const during = turns.slice(before, before + 2).filter(({ byMs }) => byMs <= task.finishMs).length;
    return during === 1 ? undefined : during === 0;
  }

  taskRecord({ updatedBlocks, finishMs }: TaskRecord): void {
    for (const update of updatedBlocks) this.noteSize(update);
    while (this.undated.length > 0) (this.undated.pop() as Turn).byMs = finishMs;
  }

  SparkListenerBlockUpdated({ 'Block Updated Info': info }: EventFields['SparkListenerBlockUpdated']): void {
    const level = info['Storage Level'];
    const update = rddBlock(info['Block ID'], level, amount(info['Memory Size']), amount(info['Disk Size']));
    this.hasUpdates = true;
    if (update === null) return;
    this.noteSize(update);
    const executor = info['Block Manager ID']['Executor ID'];
    const offHeapBytes = level['Use Off Heap'] ? update.memoryBytes : 0;
    const copy = { memoryBytes: update.memoryBytes - offHeapBytes, offHeapBytes, diskBytes: update.diskBytes };
    this.namesOffHeap &&= !isStored(level) || level['Use Off Heap'] !== undefined;
    this.setCopy(this.blockOn(executor, update), executor, isStored(level) ? copy : undefined);
  }

  /** Neither `unpersist` nor the loss of an executor is logged block by block. */
  SparkListenerUnpersistRDD(event: EventFields['SparkListenerUnpersistRDD']): void {
    for (const block of this.blocksByRdd.get(event['RDD ID'])?.values() ?? []) {
      for (const executor of block.copies.keys()) this.setCopy(block, executor, undefined, true);
    }
  }

  SparkListenerBlockManagerRemoved(event: EventFields['SparkListenerBlockManagerRemoved']): void {
    const executor = event['Block Manager ID']['Executor ID'];
    for (const block of this.blocksByExecutor.get(executor) ?? []) this.setCopy(block, executor, undefined);
  }

  SparkListenerJobEnd(): void {
    for (const place of PLACES) this.most[place] = Math.max(this.most[place], this.now[place]);
  }

  private blockOn(executor: string, { rddId, partition }: UpdatedBlock): Block {
    const blocks = this.blocksByRdd.get(rddId) ?? new Map<number, Block>();
    const block = blocks.get(partition) ?? { rddId, partition, copies: new Map(), turns: [] };
    this.blocksByRdd.set(rddId, blocks.set(partition, block));
    this.blocksByExecutor.set(executor, (this.blocksByExecutor.get(executor) ?? new Set()).add(block));
    return block;
  }

  private setCopy(block: Block, executor: string, copy: StoredBytes | undefined, isReleased: boolean = false): void {
    const { copies, turns } = block;
    const before = copies.get(executor);
    if (before === undefined && copy === undefined) return;
    if (copy === undefined) copies.delete(executor);
    else copies.set(executor, copy);
    if (Math.sign(copies.size) !== turns.length % 2) {
      const turn = { byMs: Number.POSITIVE_INFINITY };
      turns.push(turn);
      this.undated.push(turn);
    }
    const change = { ...this.now };
    for (const place of PLACES) {
      change[place] = (copy?.[place] ?? 0) - (before?.[place] ?? 0);
      this.now[place] += change[place];
    }
    this.onChange?.(block, change, copies.size === 0 && !isReleased);
  }

  private noteSize({ rddId, partition, memoryBytes, diskBytes }: UpdatedBlock): void {
    if (memoryBytes === 0 && diskBytes === 0) return;
    const partitions = this.sizes.get(rddId) ?? new Map<number, LoggedBlock>();
    const before = partitions.get(partition);
    partitions.set(partition, {
      memoryBytes: memoryBytes || (before?.memoryBytes ?? 0),
      diskBytes: diskBytes || (before?.diskBytes ?? 0),
      isInMemory: memoryBytes > 0,
    });
    this.sizes.set(rddId, partitions);
  }
}
