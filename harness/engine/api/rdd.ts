import { StorageLevel, storesBlocks } from '../../../core/spark/storage-level.js';
import { requirePartitions } from '../config/options.js';
import { aggregateAction, collectAction, countAction, reduceAction, takeAction } from '../lineage/actions.js';
import {
  filterOperator,
  flatMapOperator,
  mapOperator,
  mapPartitionsOperator,
  unionOperator,
} from '../lineage/narrow.js';
import type { Combiner } from '../lineage/node.js';
import { describeNode, type LineageNode, type Operator } from '../lineage/node.js';
import { mergingCombiner, type Pair, requirePair } from '../shuffle/combining-map.js';
import {
  combineOperator,
  groupingCombiner,
  joinOperator,
  partitionByKeyOperator,
  repartitionOperator,
} from '../shuffle/operators.js';
import { EngineError, requireCount } from '../support/errors.js';
import type { Session } from './session.js';

/** A lazy, partitioned dataset. Transformations describe work; actions return promises, and do it. */
export class RDD<T> {
  private readonly node: LineageNode<T>;

  /** @internal */
  constructor(
    private readonly session: Session,
    makeOperator: (id: number) => Operator<T>,
  ) {
    const id = session.nextId();
    const operator = makeOperator(id);
    this.node = { id, name: operator.name, operator };
  }

  get id(): number {
    return this.node.id;
  }

  get partitions(): number {
    return this.node.operator.partitions;
  }

  setName(name: string): this {
    this.node.name = name;
    return this;
  }

  map<U>(transform: (record: T) => U): RDD<U> {
    return this.derive(mapOperator(this.node, transform));
  }

  filter(keep: (record: T) => unknown): RDD<T> {
    return this.derive(filterOperator(this.node, keep));
  }

  flatMap<U>(expand: (record: T) => Iterable<U>): RDD<U> {
    return this.derive(flatMapOperator(this.node, expand));
  }

  mapPartitions<U>(transform: (records: Iterable<T>, partition: number) => Iterable<U>): RDD<U> {
    return this.derive(mapPartitionsOperator(this.node, transform));
  }

  union(...others: RDD<T>[]): RDD<T> {
    return this.derive(unionOperator([this, ...others].map((rdd) => this.own(rdd).node)));
  }

  /** Keeps the partitioning by key, so that a later join or reduce needs no shuffle. */
  mapValues<K, V, U>(this: RDD<Pair<K, V>>, transform: (value: V) => U): RDD<Pair<K, U>> {
    const operator = mapOperator(this.node, (pair): Pair<K, U> => [requirePair(pair)[0] as K, transform(pair[1])]);
    const { partitionedByKey } = this.node.operator;
    return this.derive({ ...operator, name: 'mapValues', detail: String(transform), partitionedByKey });
  }

  /** `combine` must be associative and commutative, and must not change its arguments. */
  reduceByKey<K, V>(this: RDD<Pair<K, V>>, combine: (left: V, right: V) => V, partitions?: number): RDD<Pair<K, V>> {
    const combiner = mergingCombiner({ merge: combine });
    const shuffled = this.partitionedByKey(partitions ?? this.partitions, combiner as Combiner<unknown, unknown>);
    return this.derive(combineOperator<K, V, V>('reduceByKey', shuffled, combiner));
  }

  groupByKey<K, V>(this: RDD<Pair<K, V>>, partitions?: number): RDD<Pair<K, V[]>> {
    const shuffled = this.partitionedByKey(partitions ?? this.partitions);
    const groups = this.derive(combineOperator<K, V, V[]>('groups', shuffled, groupingCombiner()));
    // A group grew by pushing, and its spare capacity would be cached with it, uncounted.
    return groups.mapValues((group) => group.slice()).setName('groupByKey');
  }

  join<K, V, W>(this: RDD<Pair<K, V>>, other: RDD<Pair<K, W>>, partitions?: number): RDD<Pair<K, Pair<V, W>>> {
    const count = partitions ?? Math.max(this.partitions, other.partitions);
    return this.derive(joinOperator<K, V, W>(this.partitionedByKey(count), this.own(other).partitionedByKey(count)));
  }

  distinct(partitions?: number): RDD<T> {
    return this.map((record): Pair<T, null> => [record, null])
      .reduceByKey((): null => null, partitions)
      .map((pair): T => pair[0])
      .setName('distinct');
  }

  repartition(partitions: number): RDD<T> {
    requirePartitions(partitions);
    return new RDD(this.session, (id) => repartitionOperator(id, this.node, partitions));
  }

  count(): Promise<number> {
    return this.session.runAction(this.node, countAction());
  }

  collect(): Promise<T[]> {
    return this.session.runAction(this.node, collectAction<T>());
  }

  async take(count: number): Promise<T[]> {
    return this.session.runAction(this.node, takeAction<T>(requireCount('The number to take', count, 0)));
  }

  /** `combine` must be associative, and must not change its arguments, which may be cached records. */
  reduce(combine: (left: T, right: T) => T): Promise<T> {
    return this.session.runAction(this.node, reduceAction(combine));
  }

  /** Each partition starts from its own copy of `zero`, which `add` and `merge` may change. */
  aggregate<U>(zero: U, add: (total: U, record: T) => U, merge: (left: U, right: U) => U): Promise<U> {
    return this.session.runAction(this.node, aggregateAction(this.session.copier(zero), add, merge));
  }

  /** Lazy: the next action stores the partitions that it computes. */
  persist(level: StorageLevel = StorageLevel.MEMORY_ONLY): this {
    if (typeof level?.useMemory !== 'boolean') {
      throw new EngineError(`persist takes a level such as StorageLevel.MEMORY_ONLY, not ${JSON.stringify(level)}.`);
    }
    const current = this.getStorageLevel();
    if (storesBlocks(current) && current.name !== level.name) {
      throw new EngineError(`${describeNode(this.node)} is persisted at ${current.name}. Call unpersist() first.`);
    }
    this.session.persist(this.node, level);
    return this;
  }

  cache(): this {
    return this.persist(StorageLevel.MEMORY_ONLY);
  }

  unpersist(): Promise<void> {
    return this.session.unpersist(this.node);
  }

  getStorageLevel(): StorageLevel {
    return this.node.level ?? StorageLevel.NONE;
  }

  /** After the next action, writes the dataset to the checkpoint folder and forgets its lineage. */
  checkpoint(): this {
    this.node.checkpoint ??= { directory: this.session.checkpointPath(this.id), written: false };
    return this;
  }

  isCheckpointed(): boolean {
    return this.node.checkpoint?.written === true;
  }

  getCheckpointFile(): string | undefined {
    return this.isCheckpointed() ? this.node.checkpoint?.directory : undefined;
  }

  private derive<U>(operator: Operator<U>): RDD<U> {
    return new RDD(this.session, () => operator);
  }

  private own<U>(other: RDD<U>): RDD<U> {
    if (other.session !== this.session)
      throw new EngineError('These RDDs belong to two contexts. Build both from one.');
    return other;
  }

  private partitionedByKey(partitions: number, combiner?: Combiner<unknown, unknown>): LineageNode {
    if (this.node.operator.partitionedByKey && this.partitions === partitions) return this.node;
    requirePartitions(partitions);
    const makeOperator = (id: number): Operator<unknown> => partitionByKeyOperator(id, this.node, partitions, combiner);
    return new RDD(this.session, makeOperator).node;
  }
}
