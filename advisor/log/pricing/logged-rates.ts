import { COEFFICIENT_IDS, COEFFICIENTS, type CoefficientId } from '../../../core/profile/coefficients.js';
import type { Coefficient, Profile } from '../../../core/profile/profile.js';
import { StorageLevel } from '../../../core/spark/storage-level.js';
import { secondsFor } from '../../cost/amounts.js';
import { passesOf } from '../../cost/passes.js';
import { doneAmounts } from '../../cost/predict.js';
import type { ResolvedInputs } from '../../inputs/resolved-inputs.js';
import type { Shares } from '../../memory/placement.js';
import { place } from '../../memory/placement.js';
import { countOf } from '../facts/cache-use.js';
import type { Dataset } from '../facts/dataset.js';

/** Beyond this, slow hits from disk are the disk's doing. */
const MOST_TIMED_FACTOR = 3;
/** What the collector takes of a pass whose records die young. */
const LINEAGE_GC_SHARE = 0.02;

/** Where the later passes found the partitions. Blocks that went with an executor do not count. */
export function observedShares(dataset: Dataset, inputs: ResolvedInputs): Shares {
  const level = StorageLevel[dataset.use.level];
  const [hits, misses] = [countOf(dataset.use, 'hit'), countOf(dataset.use, 'miss')];
  const modelled = place(inputs, level);
  if (hits + misses === 0) return modelled;
  const recomputeFraction = misses / (hits + misses);
  const onDisk = level.useDisk ? (dataset.size.diskFraction ?? modelled.diskFraction) : 0;
  return {
    memoryFraction: (1 - recomputeFraction) * (1 - onDisk),
    diskFraction: (1 - recomputeFraction) * onDisk,
    recomputeFraction,
  };
}

export interface Cost {
  readonly storing: number;
  readonly reading: number;
}

/** What the profile says that the cache adds to a pass of fills, of hits and of misses. */
export function modelCosts(dataset: Dataset, asked: ResolvedInputs): Record<'fill' | 'hit' | 'miss', Cost> {
  const inputs = { ...asked, job: { ...asked.job, fillsBeforeQuery: false } };
  const { profile } = inputs;
  const cost = (shares: Shares, pass: 'first' | 'later'): Cost => {
    const amounts = doneAmounts(passesOf(inputs, StorageLevel[dataset.use.level], shares, 0)[pass], profile);
    const reading = secondsFor(amounts, profile.coefficients, 'reading');
    return { reading, storing: secondsFor(amounts, profile.coefficients) - reading };
  };
  const shares = observedShares(dataset, inputs);
  const onDisk = shares.diskFraction / (shares.diskFraction + shares.memoryFraction) || 0;
  const fill = cost(shares, 'first');
  return {
    fill: dataset.fillHadNoAction ? { ...fill, reading: 0 } : fill,
    hit: cost({ memoryFraction: 1 - onDisk, diskFraction: onDisk, recomputeFraction: 0 }, 'later'),
    miss: cost({ memoryFraction: 0, diskFraction: 0, recomputeFraction: 1 }, 'later'),
  };
}

export function withRate(profile: Profile, id: CoefficientId, value: number): Profile {
  return { ...profile, coefficients: { ...profile.coefficients, [id]: { ...profile.coefficients[id], value } } };
}

/** The driver plans a query outside its stages, so that time is in none of the log's passes. */
export function withoutPlanning(inputs: ResolvedInputs): ResolvedInputs {
  return { ...inputs, profile: withRate(inputs.profile, 'query', 0) };
}

export function scaledProfile(profile: Profile, storing: number, reading: number): Profile {
  const entries = COEFFICIENT_IDS.map((id): [CoefficientId, Coefficient] => {
    const own = profile.coefficients[id];
    return [id, { ...own, value: own.value * (COEFFICIENTS[id].group === 'reading' ? reading : storing) }];
  });
  return { ...profile, coefficients: Object.fromEntries(entries) as Profile['coefficients'] };
}

/** Hits from disk take longer than those from memory by what reading back costs, which times the cost profile's rates. */
export function withSpillTimed(dataset: Dataset, inputs: ResolvedInputs): ResolvedInputs {
  const { hit, size, form } = dataset;
  if (hit === null || size.memoryHitShare === null || form !== 'jvm-objects') return inputs;
  const factor = ((1 - size.memoryHitShare) * hit.seconds) / modelCosts(dataset, inputs).hit.storing;
  const bounded = Math.min(MOST_TIMED_FACTOR, Math.max(1 / MOST_TIMED_FACTOR, factor || 1));
  return { ...inputs, profile: scaledProfile(inputs.profile, bounded, 1) };
}

/**
 * The pauses of a fill time the copying of objects into the cache. Null where they have other causes too: unrolls that
 * failed, or what the reader of a shuffle holds.
 */
export function timedRetain(dataset: Dataset, inputs: ResolvedInputs): { seconds: number; perByte: number } | null {
  const { fill, size, use } = dataset;
  const shares = observedShares(dataset, inputs);
  const bytes = passesOf(inputs, StorageLevel[use.level], shares, 0).first.amounts.retainByte;
  if (fill === null || !bytes || size.objectBytes === null || size.shuffleBytes || shares.memoryFraction < 1)
    return null;
  const seconds = fill.seconds * Math.max(0, fill.gcShare - LINEAGE_GC_SHARE);
  return { seconds, perByte: seconds / bytes };
}
