import { sum } from 'simple-statistics';
import { AS_WRITTEN, type CachePlan } from '../../core/spark/cache-plan.js';
import { LEVEL_NAMES, type LevelName, StorageLevel } from '../../core/spark/storage-level.js';
import type { PredictedSaving, Predictor } from './predict-saving.js';
import { COMPRESS_KEY, KRYO, SERIALIZER_KEY } from './predict-storage.js';
import type { SiteGroup } from './site-groups.js';
import { TUNING } from './thresholds.js';

/** One edit: a level for some sites, or a Spark setting. */
export type Change = Pick<CachePlan, 'sites' | 'conf'>;

export interface Candidate {
  readonly plan: CachePlan;
  readonly saving: PredictedSaving;
}

/** A disk costs nothing while all blocks fit, and saves the job when they do not, so such levels win a tie. */
function preference(level: LevelName): number {
  const { useDisk, useMemory } = StorageLevel[level];
  return useMemory ? Number(!useDisk) : Number(useDisk) * 2;
}

const BY_PREFERENCE = LEVEL_NAMES.toSorted((left, right) => preference(left) - preference(right));

export function levelChange(groups: readonly SiteGroup[], level: LevelName): Change {
  return { sites: Object.fromEntries(groups.flatMap(({ sites }) => sites.map(({ id }) => [id, level]))), conf: {} };
}

function taskSeconds({ sites }: SiteGroup): number {
  return sum(sites.map((site) => site.computeSeconds + site.storeSeconds + site.readSeconds + site.gcSeconds));
}

/** Each of many small caches is not worth an edit, but all those that gain from one level may be. */
function jointChanges(predictor: Predictor, groups: readonly SiteGroup[]): Change[] {
  return BY_PREFERENCE.flatMap((level) => {
    const able = groups.filter(({ levels }) => levels.includes(level));
    if (able.length === 0) return [];
    const savings = predictor.siteSavings(withChange(AS_WRITTEN, levelChange(able, level)));
    const gaining = able.filter(({ sites }) => sum(sites.map(({ id }) => savings.get(id) ?? 0)) > 0);
    return gaining.length > 1 ? [levelChange(gaining, level)] : [];
  });
}

/** Their number has a bound, so the search takes time in proportion to the sites. */
export function possibleChanges(predictor: Predictor, groups: readonly SiteGroup[]): Change[] {
  const { profiled } = predictor;
  const costliest = new Set(
    groups.toSorted((left, right) => taskSeconds(right) - taskSeconds(left)).slice(0, TUNING.mostSingleEdits),
  );
  const single = groups
    .filter((group) => costliest.has(group))
    .flatMap((group) =>
      BY_PREFERENCE.filter((level) => group.levels.includes(level)).map((level) => levelChange([group], level)),
    );
  const hasObjects = profiled.sites.some(({ form }) => form === 'jvm-objects');
  const kryo = hasObjects && profiled.serializer === 'java' ? [{ sites: {}, conf: { [SERIALIZER_KEY]: KRYO } }] : [];
  const compression = { sites: {}, conf: { [COMPRESS_KEY]: String(!profiled.compresses) } };
  return [...single, ...(groups.length > costliest.size ? jointChanges(predictor, groups) : []), ...kryo, compression];
}

export function withChange(plan: CachePlan, { sites, conf }: Change): CachePlan {
  return { ...plan, sites: { ...plan.sites, ...sites }, conf: { ...plan.conf, ...conf } };
}

export function hasChange(plan: CachePlan, { sites, conf }: Change): boolean {
  return (
    Object.entries(sites).every(([id, level]) => plan.sites[id] === level) &&
    Object.entries(conf).every(([key, value]) => plan.conf[key] === value)
  );
}

function candidate(predictor: Predictor, plan: CachePlan): Candidate {
  return { plan, saving: predictor.saving(plan) };
}

/** The first of equals wins. */
function mostSaving(candidates: readonly Candidate[], end: 'seconds' | 'low' = 'seconds'): Candidate | undefined {
  return candidates.reduce<Candidate | undefined>(
    (best, each) => (best === undefined || each.saving[end] > best.saving[end] ? each : best),
    undefined,
  );
}

/** The plans that are one edit away. Serializing objects is tried with Kryo, where that is predicted to help. */
export function neighbours(predictor: Predictor, plan: CachePlan, changes: readonly Change[]): Candidate[] {
  const kryo = changes.find(({ conf }) => conf[SERIALIZER_KEY] === KRYO);
  return changes
    .filter((change) => !hasChange(plan, change))
    .map((change) => {
      const plain = candidate(predictor, withChange(plan, change));
      const serializes = Object.values(change.sites).some(
        (level) => level !== 'NONE' && !StorageLevel[level].deserialized,
      );
      if (kryo === undefined || !serializes) return plain;
      return mostSaving([plain, candidate(predictor, withChange(plain.plan, kryo))]) as Candidate;
    });
}

/** Kryo also serializes every shuffle, which no prediction covers. Unless a level needs it, it gets a trial of its own. */
function addsKryoAlone(before: CachePlan, { plan }: Candidate): boolean {
  return plan.conf[SERIALIZER_KEY] !== before.conf[SERIALIZER_KEY] && hasChange(before, { ...plan, conf: {} });
}

/** Takes the best edit for as long as one is worth making, so sites that do not matter are left alone. */
export function bestPredicted(
  predictor: Predictor,
  changes: readonly Change[],
  start: CachePlan = AS_WRITTEN,
  end: 'seconds' | 'low' = 'seconds',
): Candidate {
  let best = candidate(predictor, start);
  for (;;) {
    const { plan } = best;
    const steps = neighbours(predictor, plan, changes).filter((each) => plan === start || !addsKryoAlone(plan, each));
    const next = mostSaving(steps, end);
    if (next === undefined || next.saving[end] - best.saving[end] <= TUNING.leastSaving * predictor.profiled.seconds)
      return best;
    best = next;
  }
}
