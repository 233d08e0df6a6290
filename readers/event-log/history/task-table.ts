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
const READ_METHODS = new Map<string | null, number>(Object.entries({ Memory: 1, Network: 1, Disk: 2, Hadoop: 3 }));
const GROWTH = 1.5;
const COLUMNS = 10;

/** Rows are kept as plain numbers outside the heap, since a large log has millions. */
export class TaskTable {
  firstFinishMs: number = Number.POSITIVE_INFINITY;
  private cells = new Float64Array(COLUMNS);
  private count: number = 0;

  add(task: TaskRecord, executor: number): void {
    const start = this.count++ * COLUMNS;
    if (start === this.cells.length) {
      const full = this.cells;
      this.cells = new Float64Array(Math.ceil(this.count * GROWTH) * COLUMNS);
      this.cells.set(full);
    }
    const { cells } = this;
    cells[start] = task.partition;
    // A later attempt numbers only the partitions that were missing.
    cells[start + 1] = task.stageAttempt === 0 ? task.index : -1;
    cells[start + 2] = executor;
    cells[start + 3] = task.launchMs;
    cells[start + 4] = task.finishMs;
    cells[start + 5] = task.inputBytes;
    cells[start + 6] = task.inputRecords;
    cells[start + 7] = task.shuffleReadBytes;
    cells[start + 8] = READ_METHODS.get(task.readMethod) ?? 0;
    cells[start + 9] = task.gcMs;
    this.firstFinishMs = Math.min(this.firstFinishMs, task.finishMs);
  }

  /**
   * By launch, and one at a time, so that each row is garbage before the next is made.
   * Before Spark 3.3 a task has only its place in the stage, which is its partition if the stage ran them all.
   */
  *rows(ranAllPartitions: boolean): Generator<TaskRow> {
    const cell = (start: number, column: number): number => this.cells[start + column] as number;
    const starts = Array.from({ length: this.count }, (_, row) => row * COLUMNS);
    for (const start of starts.sort((left, right) => cell(left, 3) - cell(right, 3))) {
      yield {
        partition: cell(start, 0) >= 0 ? cell(start, 0) : ranAllPartitions ? cell(start, 1) : -1,
        executor: cell(start, 2),
        launchMs: cell(start, 3),
        finishMs: cell(start, 4),
        inputBytes: cell(start, 5),
        inputRecords: cell(start, 6),
        shuffleReadBytes: cell(start, 7),
        readFrom: READ_FROM[cell(start, 8)] as TaskRow['readFrom'],
        gcMs: cell(start, 9),
      };
    }
  }
}
