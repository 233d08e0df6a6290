import type { LevelName } from '../../../core/spark/storage-level.js';
import { LAUNCH_MARGIN_MS } from '../../../readers/event-log/events/task-record.js';
import type { ApplicationRun, LoggedRdd, LoggedStage } from '../../../readers/event-log/history/application-run.js';
import type { TaskRow, TaskTable } from '../../../readers/event-log/history/task-table.js';
import { takesFew } from './actions.js';
import { type CacheUse, type Outcome, type PartitionHistory, tally, type Visit } from './cache-use.js';
import { canMiss, type Evidence, splitBytes, wasHit } from './hit-or-miss.js';
import { type Input, inputsByRdd, inputsOfPartition, lastRdd, type Read } from './lineage.js';
import { isDataFrame } from './naming.js';
import { newHistory, noteComputed, noteHit } from './partition-history.js';

/** Sources that make their records, and so report no input bytes. */
const GENERATED = /^(ParallelCollectionRDD|EmptyRDD|JDBCRDD)$/;
/** With more inputs than this, a task's bytes are not shared out among them. */
const MOST_SUMMED_INPUTS = 8;

function newUse(rdd: LoggedRdd, level: LevelName): CacheUse {
  const lostExecutors = new Set<number>();
  return {
    rdd,
    isDataFrame: isDataFrame(rdd),
    level,
    visits: [],
    partitions: new Map(),
    clearedMs: 0,
    filled: 0,
    readsNoBytes: false,
    readsShuffle: false,
    readsOnlyCaches: false,
    assumedHits: 0,
    hasShortFills: false,
    lostExecutors,
  };
}

function givesBytes({ kind, rdd }: Input): boolean {
  return kind === 'persisted' || (kind === 'source' && !GENERATED.test(rdd.name));
}

/** Follows the tasks of one stage back through its lineage, as far as the blocks that they found. */
class StageTrace {
  private readonly inputs: Map<number, Input[]>;
  private readonly refilled = new Set<CacheUse>();

  constructor(
    private readonly run: ApplicationRun,
    private readonly stage: LoggedStage,
    private readonly uses: Map<number, CacheUse>,
  ) {
    this.inputs = inputsByRdd(run, stage);
    for (const [id, level] of stage.levels) this.prepare(id, level);
  }

  followTasks(): void {
    const last = lastRdd(this.run, this.stage) as LoggedRdd;
    const own: Input = { rdd: last, kind: 'persisted', span: [0, last.partitions], paths: 1 };
    const inputs = this.stage.levels.has(last.id) ? [own] : (this.inputs.get(last.id) as Input[]);
    // `first` and `take` begin with partition 0.
    const ranAll = this.stage.tasks >= last.partitions || (this.stage.tasks === 1 && takesFew(this.stage));
    const tasks = this.stage.table?.rows(ranAll) ?? [];
    for (const task of tasks) this.followTask(task, inputsOfPartition(inputs, task.partition));
  }

  private prepare(id: number, level: LevelName): void {
    const use = this.uses.get(id) ?? newUse(this.run.rdds.get(id) as LoggedRdd, level);
    this.uses.set(id, use);
    use.level = level;
    const inputs = this.inputs.get(id) ?? [];
    use.readsNoBytes = !inputs.some(givesBytes);
    use.readsShuffle = inputs.some(({ kind }) => kind === 'shuffle');
    use.readsOnlyCaches = !use.readsNoBytes && inputs.filter(givesBytes).every(({ kind }) => kind === 'persisted');
    const clearedMs = this.run.unpersistedMs.get(id)?.findLast((ms) => ms <= this.stage.startMs) ?? 0;
    if (clearedMs <= use.clearedMs) return;
    if (use.filled > 0) this.refilled.add(use);
    [use.clearedMs, use.filled] = [clearedMs, 0];
  }

  /** A queue, since a chain of caches can be thousands long. */
  private followTask(task: TaskRow, reads: Read[]): void {
    // Only among several caches can one be reached twice.
    const seen = this.stage.levels.size > 1 ? new Set<string>() : undefined;
    const queue = [{ siblings: reads, feedsCache: false, isExclusive: true, hasOtherShuffle: false }];
    for (const { siblings, feedsCache, isExclusive, hasOtherShuffle } of queue) {
      const readsOtherShuffle = hasOtherShuffle || siblings.some(({ input }) => input.kind === 'shuffle');
      const givers = siblings.filter(({ input }) => givesBytes(input));
      // All at once, since each read changes what is known of its partition.
      const shares = isExclusive ? this.shareBytes(task, givers) : [];
      for (const read of siblings) {
        const { partition } = read;
        const { kind, rdd } = read.input;
        if (kind !== 'persisted' || seen?.has(`${rdd.id} ${partition}`)) continue;
        seen?.add(`${rdd.id} ${partition}`);
        const ownBytes = shares[givers.indexOf(read)] ?? null;
        const parentBytes = this.uses.get(rdd.id)?.readsOnlyCaches ? (this.knownBytes(this.parentsOf(read)) ?? 0) : 0;
        const isHolderGone = this.isHolderGone(this.historyOf(read), task);
        // Made whole here: a copy by spreading, once for each task, makes this analysis far slower.
        const evidence = { task, ownBytes, readsOtherShuffle, parentBytes, isHolderGone };
        if (this.touch(read, evidence, feedsCache, givers.length === 1) === 'hit') continue;
        queue.push({
          siblings: this.parentsOf(read),
          feedsCache: true,
          isExclusive: isExclusive && givers.length === 1,
          hasOtherShuffle: readsOtherShuffle,
        });
      }
    }
  }

  private parentsOf({ input, partition }: Read): Read[] {
    return inputsOfPartition(this.inputs.get(input.rdd.id) as Input[], partition);
  }

  /** What these reads report if they all hit. Undefined unless each is a block of known size. */
  private knownBytes(reads: readonly Read[]): number | undefined {
    let bytes = 0;
    for (const { input, partition } of reads) {
      if (!givesBytes(input)) continue;
      const hitBytes =
        input.kind === 'persisted' ? this.uses.get(input.rdd.id)?.partitions.get(partition)?.hitBytes : 0;
      if (!hitBytes) return undefined;
      bytes += input.paths * hitBytes;
    }
    return bytes;
  }

  private isHolderGone(history: PartitionHistory | undefined, { finishMs }: TaskRow): boolean {
    const removedMs = history && this.run.executors[history.executor]?.removedMs;
    return removedMs != null && removedMs <= finishMs;
  }

  private historyOf({ input: { kind, rdd }, partition }: Read): PartitionHistory | undefined {
    return kind === 'persisted' ? this.uses.get(rdd.id)?.partitions.get(partition) : undefined;
  }

  /** A task with several inputs reports their sum. The part of each is null where it cannot be told. */
  private shareBytes(task: TaskRow, givers: readonly Read[]): (number | null)[] {
    if (givers.length === 1) return [task.inputBytes / (givers[0] as Read).input.paths];
    if (givers.length > MOST_SUMMED_INPUTS) return [];
    const known = givers.flatMap((read) => {
      const history = this.historyOf(read);
      if (history === undefined) return [];
      const use = this.uses.get(read.input.rdd.id) as CacheUse;
      return [{ use, history, paths: read.input.paths, mayMiss: canMiss(use, this.isHolderGone(history, task)) }];
    });
    const split = known.length === givers.length ? splitBytes(task.inputBytes, known) : undefined;
    return (
      split ??
      givers.map((read) => {
        // The rest is the size of the one input that has none yet. With all sizes known, it would blame the wrong one.
        const others = this.historyOf(read)?.hitBytes
          ? undefined
          : this.knownBytes(givers.filter((other) => other !== read));
        return others === undefined || others > task.inputBytes ? null : (task.inputBytes - others) / read.input.paths;
      })
    );
  }

  private touch({ input, partition }: Read, evidence: Evidence, feedsCache: boolean, isOnlyGiver: boolean): Outcome {
    const { task, ownBytes, isHolderGone: isGone } = evidence;
    const use = this.uses.get(input.rdd.id) as CacheUse;
    const history = use.partitions.get(partition);
    const wasComputed = history === undefined ? use.filled >= use.rdd.partitions : history.computedMs > use.clearedMs;
    // A block that goes with its executor gets no update, and a task waits for one that another is still writing.
    const isSettled = history !== undefined && !isGone && history.computedMs <= task.launchMs + LAUNCH_MARGIN_MS;
    const wasFound = isSettled ? this.run.presence?.wasFound(use.rdd.id, partition, task) : undefined;
    const isHit = wasComputed && (wasFound ?? wasHit(use, history, evidence));
    if (isHit === undefined && !isGone && canMiss(use, false)) use.assumedHits++;
    const outcome = !wasComputed ? 'fill' : (isHit ?? !isGone) ? 'hit' : isGone ? 'lost' : 'miss';
    if (outcome === 'lost') use.lostExecutors.add((history as PartitionHistory).executor);
    // One task of a coalesce fills several partitions.
    const share =
      input.span === null
        ? Math.max(1, use.rdd.partitions / (lastRdd(this.run, this.stage) as LoggedRdd).partitions)
        : 1;
    this.count(use, outcome, task, share, feedsCache).repeatedReads += input.paths - 1;
    if (outcome === 'fill') use.filled += share;
    if (partition < 0) return outcome;

    const record = history ?? newHistory(task);
    if (history === undefined) use.partitions.set(partition, record);
    if (isHit === true && ownBytes)
      noteHit(use, record, task, ownBytes, isOnlyGiver ? task.inputRecords / input.paths : null);
    if (outcome === 'hit') return outcome;
    const { queryId, rddIds } = this.stage;
    const mayBeCutShort = takesFew(this.stage) || (queryId !== null && rddIds.at(-1) === use.rdd.id);
    noteComputed(use, record, evidence, { isFill: outcome === 'fill', isOnlyRead: input.paths === 1, mayBeCutShort });
    return outcome;
  }

  private count(use: CacheUse, outcome: Outcome, task: TaskRow, share: number, feedsCache: boolean): Visit {
    if (use.visits.at(-1)?.stage !== this.stage) {
      const coldFills = { count: 0, taskMs: 0 };
      use.visits.push({
        stage: this.stage,
        counts: tally(),
        taskMs: tally(),
        gcMs: tally(),
        coldFills,
        repeatedReads: 0,
        feedsCache,
        isRefill: this.refilled.has(use),
      });
    }
    const visit = use.visits.at(-1) as Visit;
    const taskMs = Math.max(0, task.finishMs - task.launchMs);
    visit.counts[outcome] += share;
    visit.taskMs[outcome] += taskMs;
    visit.gcMs[outcome] += Math.min(taskMs, Math.max(0, task.gcMs));
    visit.feedsCache &&= feedsCache;
    if (outcome === 'fill' && task.launchMs < (this.stage.table as TaskTable).firstFinishMs - LAUNCH_MARGIN_MS) {
      visit.coldFills.count += share;
      visit.coldFills.taskMs += taskMs;
    }
    return visit;
  }
}

/** Each persisted RDD's fills, hits and misses, task by task. One that a cached child always hid has no visits. */
export function traceCaches(run: ApplicationRun): CacheUse[] {
  const uses = new Map<number, CacheUse>();
  for (const stage of run.stages) if (stage.levels.size > 0) new StageTrace(run, stage, uses).followTasks();
  return [...uses.values()].sort((left, right) => left.rdd.id - right.rdd.id);
}
