import { type LevelName, StorageLevel } from '../../../core/spark/storage-level.js';
import { formatBytes } from '../../../core/units.js';
import type { Decision } from '../../decide/decide.js';
import { settingsToChange } from '../../decide/recommendation.js';
import { counted, howOften, percent, predictedTime } from '../../decide/wording.js';
import { countOf } from '../facts/cache-use.js';
import type { Context, Dataset } from '../facts/dataset.js';
import { fromProfiledRun } from '../pricing/measured-times.js';
import { isShortOfMemory, type PricedDataset } from '../pricing/priced-dataset.js';
import type { LevelChoice } from '../pricing/share-pool.js';
import { levelSafety, WITH_DISK } from './change-safety.js';
import type { FindingKind } from './log-advice.js';
import { levelSaving, type Saving, scanSaving, unreadSaving } from './saving.js';

/** What the log shows about one dataset's level. */
export interface Diagnosis {
  readonly kind: FindingKind;
  readonly reason: string;
  readonly doubt: string | null;
}

export interface Proposal extends Diagnosis {
  readonly choice: LevelChoice;
  readonly decision: Decision;
  readonly saving: Saving | null;
}

const ENDS_EARLY = 'The log is not complete, so it may lack reads of this cache.';
const NOT_SEPARATED = 'An event log does not separate the time to compute a dataset from the time to cache it.';

function removalDoubt(dataset: Dataset): string | null {
  return fromProfiledRun(dataset)?.storeSeconds === undefined ? NOT_SEPARATED : null;
}

export function changesSomething({ priced, decision }: Pick<LevelChoice, 'priced' | 'decision'>): boolean {
  return (
    decision.level !== priced.dataset.use.level ||
    decision.repartition !== null ||
    Object.keys(settingsToChange(decision)).length > 0
  );
}

export function isUnread({ decision }: LevelChoice): boolean {
  return decision.reasonId === 'not-reused';
}

/** Why the log does not prove a cache to be short of memory, or a change to fix that. */
export function shortageDoubt(
  { dataset, shares }: PricedDataset,
  { level, inputs, asked }: Decision,
  context: Context,
): string | null {
  if (level === 'NONE') return context.isComplete ? removalDoubt(dataset) : ENDS_EARLY;
  if (inputs.job.compresses && !asked.job.compresses)
    return 'The saving needs compression to halve the blocks, which it cannot do to random numbers.';
  if (shares.recomputeFraction === 0 && dataset.size.diskFraction === null)
    return 'The log does not show which blocks went to disk, so their share is estimated.';
  if (shares.recomputeFraction > 0 && dataset.upstreamSeconds > 0)
    return 'The estimate counts the stages before its shuffle for each miss too, so it may be too high.';
  if (dataset.size.source === null) return 'No block was read back, so its size is estimated.';
  return dataset.hit?.partitions === 1 && removalDoubt(dataset) !== null
    ? 'Only one task found its partition in the cache, which says little of what a hit saves.'
    : null;
}

export function shortage({ dataset, shares }: PricedDataset): Omit<Diagnosis, 'doubt'> {
  const { size, cluster, use } = dataset;
  const memory = cluster.poolBytes === null ? '' : `, and storage memory is ${formatBytes(cluster.poolBytes)}`;
  const isMixed = size.objectBytes !== null && size.objectBytes !== size.storedBytes;
  const form = isMixed
    ? ' as objects'
    : size.objectBytes === null && StorageLevel[use.level].deserialized
      ? ' serialized'
      : '';
  const wholeBytes = size.objectBytes ?? size.storedBytes;
  const room =
    wholeBytes === null
      ? `No block stayed in memory${memory}.`
      : `The dataset takes ${formatBytes(wholeBytes)}${form}${memory}.`;
  if (shares.recomputeFraction > 0) {
    const partitions = counted(Math.round(countOf(use, 'miss')), 'partition');
    const again = `Later actions computed ${percent(shares.recomputeFraction)} of it again (${partitions} in all).`;
    return { kind: 'partial-cache', reason: `${room} ${again}` };
  }
  const isLarger = size.objectBytes !== null && (size.serializedBytes ?? 0) > size.objectBytes;
  const larger = isLarger
    ? ` Serialized it is larger (${formatBytes(size.serializedBytes as number)}), so a serialized level would not help it fit.`
    : '';
  const share = `${size.diskFraction === null ? 'An estimated ' : ''}${percent(shares.diskFraction)}`;
  return { kind: 'spilling', reason: `${room} ${share} of it went to disk.${larger}` };
}

function unread({ passes }: Dataset, { isComplete }: Context): Diagnosis {
  const reads = passes <= 1 ? 'never read again' : 'only a small part was read again';
  const reason = isComplete
    ? `The dataset was cached, and ${reads}.`
    : 'The dataset was cached, and the log ends before it is reused.';
  return { kind: 'needless-persist', reason, doubt: isComplete ? null : ENDS_EARLY };
}

function plainRead({ scan, writeSeconds, sourceFormat }: Dataset, { isComplete }: Context): Diagnosis {
  const { columns, columnsRead, scanShare } = scan as NonNullable<Dataset['scan']>;
  return {
    kind: 'needless-persist',
    reason:
      `Caching ${counted(columns, 'column')} took ${predictedTime(writeSeconds)}, of which the ${sourceFormat ?? 'file'} scan ` +
      `took ${predictedTime(scanShare * writeSeconds)}. The queries read ${[...new Set(columnsRead)].join(' to ')} of them, ` +
      'and without the cache they scan only those.',
    doubt: isComplete ? null : ENDS_EARLY,
  };
}

function fitting({ dataset, timings, cachedActions }: PricedDataset, { level }: Decision): Diagnosis {
  const reuse = dataset.hit === null ? '' : `, and an action that read it took ${predictedTime(dataset.hit.seconds)}`;
  const times = `Computing and caching it took ${predictedTime(dataset.writeSeconds)}${reuse}. It was reused ${howOften(Math.max(1, cachedActions - 1))}.`;
  if (level !== 'NONE')
    return {
      kind: 'wrong-level',
      reason: times,
      doubt: "The times at other levels come from the cost profile's rates, not from this log.",
    };
  const { buildSeconds } = timings.typical;
  const compute =
    buildSeconds === undefined ? '' : ` Computing it alone takes an estimated ${predictedTime(buildSeconds)}.`;
  return { kind: 'needless-persist', reason: times + compute, doubt: removalDoubt(dataset) };
}

/** By the log's own measurements where it has them, and otherwise by the cost model. */
export function savingAt(priced: PricedDataset, decision: Pick<Decision, 'inputs' | 'level'>): Saving {
  return (decision.level === 'NONE' && scanSaving(priced)) || levelSaving(priced, decision);
}

function onlyLevel(decision: Decision, level: LevelName): Decision {
  return { ...decision, level, inputs: decision.asked, repartition: null };
}

/** A disk ends the misses too, and needs no proof that the dataset repeats. */
function diskInPlaceOfRemoval(context: Context, { priced, decision }: LevelChoice): LevelName | undefined {
  if (decision.level !== 'NONE' || levelSafety(context, priced, 'NONE')?.status === 'safe') return undefined;
  const own = WITH_DISK[priced.dataset.use.level];
  const levels = own === 'MEMORY_AND_DISK' ? ([own, 'MEMORY_AND_DISK_SER'] as const) : own ? [own] : [];
  return levels.find((level) => savingAt(priced, onlyLevel(decision, level)).low > 0);
}

/** The level that one dataset should have, if it is not the one that it has. */
export function propose(context: Context, choice: LevelChoice): Proposal | null {
  const { priced } = choice;
  const { dataset, shares } = priced;
  const { size, library, use } = dataset;
  const none = onlyLevel(choice.decision, 'NONE');
  const ofScan = library === null ? scanSaving(priced) : null;
  if (isUnread(choice)) {
    const isPriceable = Boolean(size.storedBytes || size.sourceBytes || size.shuffleBytes || size.sourceRecords);
    const saving = ofScan ?? (isPriceable ? unreadSaving(priced) : null);
    return { choice, decision: none, saving, ...unread(dataset, context) };
  }
  if (ofScan !== null && ofScan.seconds > 0)
    return { choice, decision: none, saving: ofScan, ...plainRead(dataset, context) };
  const isShort = isShortOfMemory(priced);
  // A library's partition can be one huge record, for which the cost profile's rates for serializing do not hold.
  if (library !== null && !isShort) return null;
  const safer =
    shares.recomputeFraction === 0
      ? undefined
      : library !== null
        ? WITH_DISK[use.level]
        : diskInPlaceOfRemoval(context, choice);
  const decision = safer === undefined ? choice.decision : onlyLevel(choice.decision, safer);
  if (!changesSomething({ priced, decision })) return null;
  const saving = savingAt(priced, decision);
  // A cache that works is left alone unless the change wins under every reading of the log.
  if (saving.seconds <= 0 || (!isShort && saving.low <= 0)) return null;
  if (!isShort) return { choice, decision, saving, ...fitting(priced, decision) };
  return { choice, decision, saving, ...shortage(priced), doubt: shortageDoubt(priced, decision, context) };
}

/**
 * A miss shows that the caches of this line did not all stay in memory. Where other reads are only taken to be hits,
 * the misses that the log shows may be a small part of all.
 */
export function hiddenMisses(choices: readonly LevelChoice[]): Proposal | null {
  const choice = choices.find(({ priced }) => priced.shares.recomputeFraction > 0);
  const level = choice && WITH_DISK[choice.priced.dataset.use.level];
  if (!choice || !level || choices.every(({ priced }) => priced.dataset.use.assumedHits === 0)) return null;
  const doubt = 'A task that reads several caches does not show which of them it computed again.';
  return { choice, decision: onlyLevel(choice.decision, level), saving: null, ...shortage(choice.priced), doubt };
}
