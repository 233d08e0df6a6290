import { LEVEL_NAMES, type LevelName, StorageLevel, storesBlocks } from '../../core/spark/storage-level.js';
import {
  comfortablePartitions,
  type ResolvedInputs,
  repartitioned,
  withCompression,
  withKryo,
} from '../inputs/resolved-inputs.js';
import { fitsComfortably, place, unavailableReason } from '../memory/placement.js';
import { type Prediction, predict } from './predict.js';

/** One way to run the job: a level, and the settings and partitions that go with it. */
export interface Option {
  readonly level: LevelName;
  readonly inputs: ResolvedInputs;
  readonly prediction: Prediction;
  /** Set by `chooseByCost` where this option is no faster than the rules' at the typical inputs, and wins on risk. */
  readonly safer?: {
    /** The most by which the rules' option is slower than this one over the ranges, as a share of this one's time. */
    readonly worstSlowdown: number;
    /** `size`: the data may be larger than assumed. `costs`: the cache may cost more, or save less, than predicted. */
    readonly cause: 'size' | 'costs';
  };
}

/** Whether any block passes through the serializer. */
export function serializesBlocks(inputs: ResolvedInputs, level: StorageLevel): boolean {
  if (!storesBlocks(level)) return false;
  return !level.deserialized || level.replication > 1 || place(inputs, level).diskFraction > 0;
}

/** With the faster serializer. Without registered classes, Kryo can lose on tiny records, since it names each one's. */
export function optionFor(inputs: ResolvedInputs, level: LevelName, passSeconds: number): Option {
  const option = (used: ResolvedInputs): Option => ({
    level,
    inputs: used,
    prediction: predict(used, StorageLevel[level], passSeconds),
  });
  const other = serializesBlocks(inputs, StorageLevel[level]) ? withKryo(inputs) : inputs;
  return other === inputs ? option(inputs) : (fastest([option(inputs), option(other)]) as Option);
}

/** A level without a disk is no faster than its twin with one, and fails worse when it only just fits. */
function onlyJustFits(inputs: ResolvedInputs, level: StorageLevel): boolean {
  if (level.useDisk || !level.useMemory || place(inputs, level).memoryFraction < 1) return false;
  const twin = StorageLevel[level.name.replace('MEMORY_ONLY', 'MEMORY_AND_DISK') as LevelName];
  return (
    unavailableReason(inputs, twin) === null && !fitsComfortably(inputs, level.deserialized ? 'objects' : 'serialized')
  );
}

function isAllowed(inputs: ResolvedInputs, level: StorageLevel): boolean {
  if (!storesBlocks(level)) return !inputs.isRepartitioned;
  if (level.replication !== inputs.copies || unavailableReason(inputs, level) !== null) return false;
  return level.useMemory ? !onlyJustFits(inputs, level) : inputs.question.allowDiskOnly === true;
}

/** Of equally fast levels the first wins, so `NONE` leads, and memory comes before disk. */
const PREFERENCE = LEVEL_NAMES.toSorted((left, right) => rank(StorageLevel[left]) - rank(StorageLevel[right]));

function rank(level: StorageLevel): number {
  return storesBlocks(level) ? 1 + Number(level.useDisk) + Number(level.useOffHeap) + 2 * Number(!level.useMemory) : 0;
}

export function allowedOptions(inputs: ResolvedInputs, passSeconds: number): Option[] {
  return PREFERENCE.filter((level) => isAllowed(inputs, StorageLevel[level])).map((level) =>
    optionFor(inputs, level, passSeconds),
  );
}

/** The same job with compression switched, or in smaller partitions. */
export function changedOptions(inputs: ResolvedInputs, passSeconds: number): Option[] {
  const { job, partitions } = inputs;
  const switched = job.form === 'pickles' ? [] : allowedOptions(withCompression(inputs, !job.compresses), passSeconds);
  const count = comfortablePartitions(inputs);
  return [
    ...switched.filter(({ level, inputs: used }) => serializesBlocks(used, StorageLevel[level])),
    ...(count > partitions.value ? allowedOptions(repartitioned(inputs, count), passSeconds) : []),
  ];
}

export function fastest(options: readonly Option[]): Option | undefined {
  return options.reduce<Option | undefined>(
    (best, option) =>
      best === undefined || option.prediction.totalSeconds < best.prediction.totalSeconds ? option : best,
    undefined,
  );
}
