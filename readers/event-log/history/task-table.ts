import type { TaskRecord } from '../events/task-record.js';

/** A successful task of a stage that touches a persisted RDD. */
export interface TaskRow {
  /** Negative where the log does not say. */
  readonly partition: number;
  /** Its place in `ApplicationRun.executors`, or -1. */
  readonly executor: number;
  readonly launchMs: number;
  readonly finishMs: number;
  /** Pauses of its executor while it ran, whoever caused them. */
  readonly gcMs: number;
  readonly inputBytes: number;
  readonly inputRecords: number;
  readonly shuffleReadBytes: number;
  /** Only Spark 1.x says. */
  readonly readFrom: (typeof READ_FROM)[number];
}

const READ_FROM = ['unknown', 'memory', 'disk', 'source'] as const;
const READ_METHODS: Readonly<Record<string, number>> = { Memory: 1, Network: 1, Disk: 2, Hadoop: 3 };
const COLUMNS = 10;

/** Rows are kept as plain numbers, since a large log has millions. */
export class TaskTable {
  private readonly cells: number[] = [];

  add(task: TaskRecord, executor: number): void {
    const {
      partition,
      index,
      stageAttempt,
      launchMs,
      finishMs,
      inputBytes,
      inputRecords,
      shuffleReadBytes,
      readMethod,
      gcMs,
    } = task;
    const method = readMethod !== null && Object.hasOwn(READ_METHODS, readMethod) ? READ_METHODS[readMethod] : 0;
    // A later attempt numbers only the partitions that were missing.
    const place = stageAttempt === 0 ? index : -1;
    this.cells.push(
      partition,
      place,
      executor,
      launchMs,
      finishMs,
      inputBytes,
      inputRecords,
      shuffleReadBytes,
      method as number,
      gcMs,
    );
  }

  /** Before Spark 3.3 a task has only its place in the stage, which is its partition if the stage ran them all. */
  rows(ranAllPartitions: boolean): TaskRow[] {
    const rows: TaskRow[] = [];
    for (let start = 0; start < this.cells.length; start += COLUMNS) {
      const cell = (column: number): number => this.cells[start + column] as number;
      rows.push({
        partition: cell(0) >= 0 ? cell(0) : ranAllPartitions ? cell(1) : -1,
        executor: cell(2),
        launchMs: cell(3),
        finishMs: cell(4),
        inputBytes: cell(5),
        inputRecords: cell(6),
        shuffleReadBytes: cell(7),
        readFrom: READ_FROM[cell(8)] as TaskRow['readFrom'],
        gcMs: cell(9),
      });
    }
    return rows.sort((left: TaskRow, right: TaskRow): number => left.launchMs - right.launchMs);
  }
}
