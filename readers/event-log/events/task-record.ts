/** The next task is launched a moment before the last one is marked as finished. */
export const LAUNCH_MARGIN_MS = 20;

/** Where a task's metrics say that a block of an RDD now is. Logs before Spark 2.3 have these. */
export interface UpdatedBlock {
  readonly rddId: number;
  readonly partition: number;
  /** 0 unless the block's flags say that it is there. */
  readonly memoryBytes: number;
  readonly diskBytes: number;
}

/** The few figures of a `SparkListenerTaskEnd` that the advice needs. A metric that the event lacks is 0. */
export interface TaskRecord {
  readonly stageId: number;
  readonly stageAttempt: number;
  /** The task's place in its stage attempt. */
  readonly index: number;
  /** Logged from Spark 3.3, and -1 before. */
  readonly partition: number;
  /** Copy it to keep it: it may be a view that keeps its whole line alive. */
  readonly executorId: string;
  readonly launchMs: number;
  readonly finishMs: number;
  readonly succeeded: boolean;
  readonly gcMs: number;
  readonly inputBytes: number;
  readonly inputRecords: number;
  /** `Memory`, `Disk`, `Hadoop` or `Network` in Spark 1.x, and null later. */
  readonly readMethod: string | null;
  /** Local and remote together. */
  readonly shuffleReadBytes: number;
  readonly outputBytes: number;
  readonly updatedBlocks: readonly UpdatedBlock[];
}
