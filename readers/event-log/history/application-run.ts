import type { Command } from '../../../core/spark/commands.js';
import type { HazardBits } from '../../../core/spark/hazards.js';
import type { Place } from '../../../core/spark/places.js';
import type { LevelName } from '../../../core/spark/storage-level.js';
import type { LoggedExecutor } from '../listeners/application.js';
import type { BlockTracker, LoggedBlock } from '../listeners/block-tracker.js';
import type { ProfiledRdd } from '../profiled-run/profiled-rdds.js';
import type { LogProblem } from '../source/log-source.js';
import type { TaskTable } from './task-table.js';

/* What a log says happened, with nothing concluded from it yet. Every text is short, and has no secret in it. */

export type { LoggedExecutor };

export interface LoggedRdd {
  readonly id: number;
  /** Its class, a file's name, a DataFrame's plan, or what the user called it. */
  readonly name: string;
  /** The operator that made it, such as `map`. One operator can make several RDDs, which share a `scopeId`. */
  readonly operator: string;
  readonly scopeId: string;
  readonly callSite: string;
  readonly parentIds: readonly number[];
  readonly partitions: number;
}

/** A stage that ran, with all its attempts. */
export interface LoggedStage {
  readonly id: number;
  /** The action that it ran for, such as "count at Job.scala:12". */
  action: string;
  /** The innermost frame of the user's own code, such as "Job.scala:12". */
  userFrame: string | null;
  jobId: number | null;
  queryId: number | null;
  /** Its last RDD and that one's narrow ancestors, parents first. */
  rddIds: readonly number[];
  /** Those of them that were persisted when it ran. */
  levels: ReadonlyMap<number, LevelName>;
  /** The scans of its query that it ran, by their place in `LoggedQuery.scans`. */
  scans: readonly number[];
  startMs: number;
  endMs: number;
  /** Sums over its successful tasks. */
  tasks: number;
  taskMs: number;
  inputBytes: number;
  inputRecords: number;
  shuffleReadBytes: number;
  /** The time that they spent in scans of columnar files, by the SQL metrics. */
  scanMs?: number;
  /** Whether it is the last stage of the job that first listed it. */
  endsJob?: boolean;
  /** Kept only where something is persisted. */
  table: TaskTable | null;
}

export interface LoggedScan {
  /** Equal for scans of the same files or table, whatever they select. */
  readonly key: string;
  /** Such as "csv" or "parquet", and "cache" for a cached DataFrame. */
  readonly format: string;
  readonly name: string;
}

/** What a part of a query's plan is computed from, and what the query then does with it. */
export interface Surroundings {
  /** Its own hazards and those below it, down to any other cache. */
  readonly before: HazardBits;
  readonly after: HazardBits;
  /** The files and tables that it reads, also through caches. They are never printed. */
  readonly places: readonly Place[];
}

/** A part of a query's plan. */
export interface LoggedSubplan extends Surroundings {
  /** Equal for equal plans, whatever ids Spark gave their columns. */
  readonly key: string;
  readonly operator: string;
  /** Its scans are `scans.slice(firstScan, endScan)`. */
  readonly firstScan: number;
  readonly endScan: number;
  /** The most shuffles between a scan and its top. */
  readonly shuffles: number;
  /** Whether it does more than read, filter and pick columns. */
  readonly computes: boolean;
  /** About how many columns it gives, where its text lists them. */
  readonly columns?: number;
  /** Whether a limit above it stops it early, as for `show`. */
  readonly isLimited?: boolean;
}

/** One read of a cached DataFrame by a query. */
export interface LoggedCache extends Surroundings {
  /** The keys of its plan, and of its source if that is one scan. */
  readonly keys: readonly string[];
  readonly source: LoggedScan | null;
  /** The first few tables or files that it is made from. */
  readonly sourceNames?: readonly string[];
  /** Text that the name of its RDD holds. It may be a part of a plan, so it is never printed. */
  readonly label?: string;
  /** How many columns it scans, where it only picks columns and rows of one source. */
  readonly plainColumns?: number;
  /** How many of those this query would scan without the cache. */
  readonly columnsRead?: number;
  readonly isFiltered?: boolean;
}

export interface LoggedQuery {
  readonly id: number;
  readonly action: string;
  /** 0 where the log does not say. */
  readonly startMs: number;
  /** Its stages are started from a pool of threads, so only the query has the user's stack. */
  readonly userFrame: string | null;
  readonly scans: readonly LoggedScan[];
  /** Children come before their parents. */
  readonly subplans: readonly LoggedSubplan[];
  readonly caches: readonly LoggedCache[];
  /** Equal for the queries of one micro-batch of one stream. */
  readonly batch?: string;
  /** The language of the Spark Connect client that sent it. */
  readonly connectClient?: 'python' | 'scala';
  /** Its `text` names the table or the path, and is never printed. */
  readonly command?: { readonly kind: 'write' | 'cache-table'; readonly text: string };
  /** The command that it runs, if any. Its path is never printed. */
  readonly changes?: Command;
}

export interface ApplicationRun {
  readonly name: string | null;
  readonly sparkVersion: string | null;
  readonly javaVersion: number | null;
  /** Only the settings that the advice uses. */
  readonly settings: Readonly<Record<string, string>>;
  readonly startMs: number;
  readonly endMs: number;
  readonly hasEnded: boolean;
  readonly jobs: number;
  /** Task ends of every kind, failed ones too. */
  readonly tasks: number;
  readonly executors: readonly LoggedExecutor[];
  readonly rdds: ReadonlyMap<number, LoggedRdd>;
  /** In the order in which they started. */
  readonly stages: readonly LoggedStage[];
  readonly queries: ReadonlyMap<number, LoggedQuery>;
  /** For each RDD, when it was unpersisted. Spark logs no time, so it is that of the event before. */
  readonly unpersistedMs: ReadonlyMap<number, readonly number[]>;
  /** By RDD and partition. */
  readonly blocks: ReadonlyMap<number, ReadonlyMap<number, LoggedBlock>>;
  /** Only for an undamaged log with block updates. */
  readonly presence?: Pick<BlockTracker, 'wasFound'> | undefined;
  /** The package of each source file that a stack names. */
  readonly packages: ReadonlyMap<string, string>;
  /** By source file and line, the classes on the first stack that named it, from that frame outwards. */
  readonly stacks?: ReadonlyMap<string, ReadonlyMap<number, readonly string[]>>;
  /** By RDD, for a run with the agent. */
  readonly profiled?: ReadonlyMap<number, ProfiledRdd>;
  readonly problems: readonly LogProblem[];
}
