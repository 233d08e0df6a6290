import { type EventFields, isStored, type Listener, type RddInfo } from '../events/events.js';
import { type Block, BlockTracker, type LoggedBlock, type StoredBytes } from '../listeners/block-tracker.js';

/** An RDD as the tasks of one stage reach it. */
interface StageRdd {
  info: RddInfo;
  parents: StageRdd[];
}

/** The number is a guess behind `union`, `coalesce` and the like, which renumber partitions. */
type Read = [rdd: StageRdd, partition: number, isGuess: boolean];

/** What happened to one persisted RDD. */
export class RddUse {
  hits: number = 0;
  diskHits: number = 0;
  misses: number = 0;
  /** First computations in a stage that ends with this RDD. */
  lastInStage: number = 0;
  firstUseMs: number = Number.POSITIVE_INFINITY;
  lastUseMs: number = 0;
  releasedMs: number = Number.POSITIVE_INFINITY;
  releases: number = 0;
  hasLostBlocks: boolean = false;
  /** For each partition, the count of `releases` when it was last used. */
  readonly computed = new Map<number, number>();
  readonly changes: { readonly ms: number; readonly memoryBytes: number; readonly diskBytes: number }[] = [];

  constructor(
    readonly info: RddInfo,
    private readonly blocks: BlockTracker,
  ) {}

  /** Of the partitions that were ever stored. */
  get sizes(): LoggedBlock[] {
    return [...(this.blocks.sizes.get(this.info['RDD ID'])?.values() ?? [])];
  }

  get isWhollyStored(): boolean {
    return this.blocks.partitionsHeld(this.info['RDD ID']) === this.info['Number of Partitions'];
  }
}

/** A stage lists its last RDD and that one's narrow ancestors. A parent that is not listed lies across a shuffle. */
function lastRddOf(infos: readonly RddInfo[]): StageRdd | undefined {
  const byId = new Map<number, StageRdd>();
  for (const info of infos) byId.set(info['RDD ID'], { info, parents: [] });
  let last: StageRdd | undefined;
  const parentIds = new Set(infos.flatMap((info) => info['Parent IDs']));
  for (const [id, rdd] of byId) {
    rdd.parents = rdd.info['Parent IDs'].flatMap((parentId) => byId.get(parentId) ?? []);
    if (!parentIds.has(id)) last ??= rdd;
  }
  return last;
}

/** The partitions of each parent that one partition reads. A coalesce is taken to join neighbours. */
function parentReads([{ info, parents }, partition, isGuess]: Read): Read[] {
  const own = info['Number of Partitions'];
  const counts = parents.map((parent) => parent.info['Number of Partitions']);
  const isUnion = parents.length > 1 && counts.reduce((all, count) => all + count) === own;
  let offset = 0;
  return parents.flatMap((parent, index) => {
    const count = counts[index] as number;
    if (isUnion) {
      const within = partition - offset;
      offset += count;
      return within >= 0 && within < count ? [[parent, within, true]] : [];
    }
    const first = Math.floor((partition * count) / own);
    const length = Math.max(1, Math.floor(((partition + 1) * count) / own) - first);
    return Array.from({ length }, (_, step) => [parent, first + step, isGuess || count !== own]);
  });
}

/** Spark logs no hits or misses, so each task's lineage is followed back to the blocks that were stored when it began. */
export class RddUses implements Listener {
  /** Must hear the log too. */
  readonly blocks: BlockTracker = new BlockTracker(this.noteChange.bind(this));
  readonly byId = new Map<number, RddUse>();
  readonly parentIds = new Map<number, readonly number[]>();
  readonly stagesByLastRdd = new Map<number, number[]>();
  firstTaskMs: number | null = null;
  private readonly lastRddByStage = new Map<number, StageRdd>();
  /** Block updates have no time of their own. */
  private nowMs: number = 0;
  private recomputed: number = 0;
  private isCertain: boolean = true;
  /** The blocks that each running task is taken to read. */
  private readonly hitsByTask = new Map<number, string[]>();
  /** The RDDs of which this job read partitions whose numbers are a guess. */
  private readonly guessed = new Set<RddUse>();

  /** The misses of all RDDs, but for those that follow an `unpersist`. Null where the log leaves it in doubt. */
  get recomputedPartitions(): number | null {
    return this.isCertain ? this.recomputed : null;
  }

  SparkListenerStageSubmitted({ 'Stage Info': stage }: EventFields['SparkListenerStageSubmitted']): void {
    const infos = stage['RDD Info'];
    const last = lastRddOf(infos);
    if (last === undefined) return;
    const lastId = last.info['RDD ID'];
    const stageIds = this.stagesByLastRdd.get(lastId) ?? [];
    stageIds.push(stage['Stage ID']);
    this.stagesByLastRdd.set(lastId, stageIds);
    for (const info of infos) {
      this.parentIds.set(info['RDD ID'], info['Parent IDs']);
      if (!isStored(info['Storage Level'])) continue;
      if (!this.byId.has(info['RDD ID'])) this.byId.set(info['RDD ID'], new RddUse(info, this.blocks));
      this.lastRddByStage.set(stage['Stage ID'], last);
    }
  }

  SparkListenerTaskStart({ 'Stage ID': stageId, 'Task Info': task }: EventFields['SparkListenerTaskStart']): void {
    this.nowMs = Math.max(this.nowMs, task['Launch Time']);
    this.firstTaskMs ??= task['Launch Time'];
    const last = this.lastRddByStage.get(stageId);
    if (last === undefined) return;
    const followed = new Set<string>();
    const hits: string[] = [];
    const reads: Read[] = [[last, task['Partition ID'] ?? 0, task['Partition ID'] === undefined]];
    // An array's iterator also visits what is added on the way.
    for (const read of reads) {
      const [{ info }, partition, isGuess] = read;
      const key = `${info['RDD ID']}_${partition}`;
      const isAskedAgain = followed.has(key);
      followed.add(key);
      const isHit = isStored(info['Storage Level']) && this.count(read, isAskedAgain, read[0] === last);
      if (isAskedAgain) continue;
      if (!isHit) for (const parent of parentReads(read)) reads.push(parent);
      else if (!isGuess) hits.push(key);
    }
    this.hitsByTask.set(task['Task ID'], hits);
  }

  SparkListenerTaskEnd(event: EventFields['SparkListenerTaskEnd']): void {
    this.hitsByTask.delete(event['Task Info']['Task ID']);
  }

  SparkListenerJobEnd(event: EventFields['SparkListenerJobEnd']): void {
    this.nowMs = Math.max(this.nowMs, event['Completion Time']);
    // Whichever task read which partition, none was computed twice if all were kept.
    for (const use of this.guessed) this.isCertain &&= use.isWhollyStored && !use.hasLostBlocks;
    this.guessed.clear();
  }

  SparkListenerUnpersistRDD(event: EventFields['SparkListenerUnpersistRDD']): void {
    const use = this.byId.get(event['RDD ID']);
    if (use === undefined) return;
    use.releasedMs = this.nowMs;
    use.releases++;
  }

  /** Returns whether the partition came from the cache. A task that asks twice finds what it stored the first time. */
  private count([{ info }, partition, isGuess]: Read, isAskedAgain: boolean, isLast: boolean): boolean {
    const use = this.byId.get(info['RDD ID']) as RddUse;
    use.firstUseMs = Math.min(use.firstUseMs, this.nowMs);
    use.lastUseMs = this.nowMs;
    const copies = this.blocks.copiesOf(info['RDD ID'], partition);
    const isHit = isAskedAgain || copies.length > 0;
    if (isHit) use.hits++;
    else if (use.computed.has(partition)) use.misses++;
    else if (isLast) use.lastInStage++;
    if (copies.length > 0 && copies.every((copy) => copy.memoryBytes + copy.offHeapBytes === 0)) use.diskHits++;
    if (isGuess) this.guessed.add(use);
    else if (!isHit && use.computed.get(partition) === use.releases) this.recomputed++;
    use.computed.set(partition, use.releases);
    return isHit;
  }

  private noteChange({ rddId, partition }: Block, change: StoredBytes, isLost: boolean): void {
    const use = this.byId.get(rddId);
    if (use === undefined) return;
    const { memoryBytes, offHeapBytes, diskBytes } = change;
    use.changes.push({ ms: this.nowMs, memoryBytes: memoryBytes + offHeapBytes, diskBytes });
    if (!isLost) return;
    use.hasLostBlocks = true;
    // The log does not say whether a running task read the block before it went.
    for (const hits of this.hitsByTask.values()) this.isCertain &&= !hits.includes(`${rddId}_${partition}`);
  }
}
