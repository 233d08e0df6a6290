import { resolve } from 'node:path';
import { requirePartitions } from '../config/options.js';
import { checkpointOperator } from '../lineage/checkpoint.js';
import type { LineageNode, Operator } from '../lineage/node.js';
import { generateOperator, parallelizeOperator, rangeOperator } from '../lineage/sources.js';
import { textFileOperator } from '../lineage/text-file.js';
import type { RddStatus } from '../scheduler/storage-status.js';
import { encodeValue } from '../serializers/v8.js';
import type { Counters } from '../support/counters.js';
import { requireCount } from '../support/errors.js';
import { RDD } from './rdd.js';
import type { Session } from './session.js';
import { Accumulator, type AccumulatorRules, type Broadcast, SUM } from './shared-variables.js';

/** Where a program gets its datasets and shared variables. */
export class Context {
  /** @internal */
  constructor(private readonly session: Session) {}

  parallelize<T>(records: Iterable<T>, partitions?: number): RDD<T> {
    return this.source(parallelizeOperator([...records], this.partitionCount(partitions)));
  }

  /** The whole numbers from 0 up to, and not including, `count`. */
  range(count: number, partitions?: number): RDD<number> {
    return this.source(rangeOperator(requireCount('The length of a range', count, 0), this.partitionCount(partitions)));
  }

  /** `records` is called whenever a partition is computed, and must give the same records each time. */
  generate<T>(partitions: number, records: (partition: number) => Iterable<T>): RDD<T> {
    return this.source(generateOperator(requirePartitions(partitions), records));
  }

  /** The lines of a UTF-8 file, split into partitions by byte range. */
  textFile(path: string, partitions?: number): RDD<string> {
    return this.source(textFileOperator(resolve(path), this.partitionCount(partitions)));
  }

  setCheckpointDir(directory: string): void {
    this.session.setCheckpointDir(directory);
  }

  /** Opens what `checkpoint()` wrote, in this program or an earlier one. */
  checkpointFile<T>(directory: string): RDD<T> {
    return this.source(checkpointOperator<T>(resolve(directory)));
  }

  async broadcast<T>(value: T): Promise<Broadcast<T>> {
    const id = this.session.nextId();
    await this.session.step({
      signature: () => `broadcast ${id}`,
      perform: (scheduler) => scheduler.broadcast(id, encodeValue(value)),
    });
    return broadcastHandle(this.session, id);
  }

  accumulator(): Accumulator;
  accumulator<Total, Item>(rules: AccumulatorRules<Total, Item>): Accumulator<Total, Item>;
  accumulator(rules: AccumulatorRules<unknown, unknown> = SUM): Accumulator<unknown, unknown> {
    const accumulator = new Accumulator(this.session.accumulators.length, rules);
    this.session.accumulators.push(accumulator);
    return accumulator;
  }

  /** Runs `compute` on the driver alone, and gives every process its result: for clocks, dice and side effects. */
  once<T>(compute: () => T | Promise<T>): Promise<T> {
    return this.session.step({ signature: () => 'once', perform: async () => compute() });
  }

  /** What Spark's Storage tab would show. */
  storageStatus(): Promise<RddStatus[]> {
    const persisted: LineageNode[] = [...this.session.persisted.values()];
    return this.session.step({
      signature: () => 'storageStatus',
      perform: (scheduler) => scheduler.storageStatus(persisted),
    });
  }

  /** Totals since the context was made, lost executors included. */
  counters(): Promise<Counters> {
    return this.session.step({
      signature: () => 'counters',
      perform: async (scheduler) => ({ ...scheduler.executors.counters }),
    });
  }

  private partitionCount(partitions: number | undefined): number {
    return requirePartitions(partitions ?? this.session.settings.defaultPartitions);
  }

  private source<T>(operator: Operator<T>): RDD<T> {
    return new RDD(this.session, () => operator);
  }
}

/** Apart from `broadcast`, so that the handle does not keep the program's own copy of the value alive. */
function broadcastHandle<T>(session: Session, id: number): Broadcast<T> {
  return {
    get value(): T {
      return session.runner.readBroadcast(id) as T;
    },
  };
}
