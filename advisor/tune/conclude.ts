import { median } from 'simple-statistics';
import { groupBy } from '../../core/group-by.js';
import type { Language } from '../../core/spark/api.js';
import { AS_WRITTEN, type CachePlan, isAsWritten, planKey } from '../../core/spark/cache-plan.js';
import { StorageLevel } from '../../core/spark/storage-level.js';
import { rounded } from '../../core/units.js';
import type { TuneRun } from '../../harness/job/tune/tune-run.js';
import type { JobProfile, SiteProfile } from '../../readers/event-log/profile/job-profile.js';
import { bestPredicted, type Candidate, possibleChanges } from './candidates.js';
import { APPLY_COMMAND, editsFor } from './edits.js';
import { predictSaving } from './predict-saving.js';
import { bestTried, finalist, mostPromisingUntried, type Search } from './search.js';
import { libraryOf } from './site-groups.js';
import { TUNING } from './thresholds.js';
import type { Proposal, SiteChange, TunedSite, Tuning } from './tuning.js';

export type Conclusion = Pick<
  Tuning,
  'baselineSeconds' | 'sites' | 'trials' | 'recommendation' | 'mostPromising' | 'notes'
>;

const NOT_TIMED =
  'The executors reported no time for any cache. Either the caches take almost none, or the job sets spark.plugins in its code.';

const SETTING_MAY_DIFFER = `A library's setting may reach fewer or more caches than the plan does. To run exactly the plan: ${APPLY_COMMAND}`;

function tunedSite(site: SiteProfile, { sparkVersion, isTimed }: JobProfile): TunedSite {
  const { id, api, level, datasets, sizeBytes, objectBytes, serializedBytes, hits, diskHits, misses, columns } = site;
  const timed = (seconds: number): number | null => (isTimed ? rounded(seconds) : null);
  return {
    ...{ id, api, library: libraryOf(site, sparkVersion)?.name ?? null, level, datasets, names: [...site.names] },
    ...{ sizeBytes, objectBytes, serializedBytes, hits, diskHits, misses },
    reuses: rounded(Math.max(0, hits + misses - site.cacheOnlyComputations) / Math.max(1, site.firstComputations)),
    computeSeconds: timed(site.computeSeconds),
    storeSeconds: timed(site.storeSeconds),
    readSeconds: timed(site.readSeconds),
    gcSeconds: timed(site.gcSeconds),
    columns: columns && { cached: [...columns.cached], read: columns.read.map((read) => [...read]) },
    hazards: [...site.hazards],
    timeline: site.timeline.map(([seconds, bytes]) => [seconds, bytes]),
  };
}

function secondsOf(runs: readonly TuneRun[], plan: CachePlan): number[] {
  return runs.flatMap((run) =>
    run.status === 'ok' && planKey(run.plan) === planKey(plan) ? [run.seconds as number] : [],
  );
}

function trialsOf({ profile, runs }: Search): Tuning['trials'] {
  return groupBy(runs, ({ plan }) => planKey(plan)).map((own) => {
    const { plan, status, error } = own.find((run) => run.status !== 'ok') ?? own[0];
    const predictedSavingSeconds = rounded(predictSaving(profile, plan).seconds);
    return { plan, status, seconds: secondsOf(runs, plan), error, predictedSavingSeconds };
  });
}

/** With no run to check it, only a clear saving is advised, and never a level that depends on the disk alone. */
export function predictedFromProfile(profile: JobProfile): Candidate | undefined {
  const changes = possibleChanges(profile).filter(({ sites }) =>
    Object.values(sites).every((level) => StorageLevel[level].useMemory || level === 'NONE'),
  );
  const best = bestPredicted(profile, changes, AS_WRITTEN, 'low');
  return !isAsWritten(best.plan) && best.saving.seconds >= TUNING.leastUnverifiedSaving * profile.seconds
    ? best
    : undefined;
}

/** The answer from the runs so far. */
export function conclude(search: Search, language: Language): Conclusion {
  const { profile, runs, budget } = search;
  const propose = (plan: CachePlan, seconds: number | null, range: readonly [number, number] | null): Proposal => ({
    changes: editsFor(plan, profile, language),
    conf: { ...plan.conf },
    savingSeconds: seconds === null ? null : rounded(seconds),
    savingRange: range && [rounded(range[0]), rounded(range[1])],
  });
  const predicted = ({ plan, saving }: Candidate): Proposal => propose(plan, saving.seconds, [saving.low, saving.high]);
  const tested = finalist(search);
  const verification = tested?.verification;
  const measured = tested && verification && propose(tested.plan, verification.savingSeconds, verification.savingRange);
  const fromProfile = budget === 1 ? predictedFromProfile(profile) : undefined;
  const verified = verification?.outcome === 'verified';
  const recommended = verified ? measured : fromProfile && predicted(fromProfile);

  const isLibrarySetting = ({ site, code }: SiteChange): boolean =>
    code !== APPLY_COMMAND && profile.sites.some((each) => each.id === site && libraryOf(each, profile.sparkVersion));
  const mostPromising = (): Tuning['mostPromising'] => {
    const isSound = (plan: CachePlan): boolean =>
      runs.every((run) => run.status === 'ok' || planKey(run.plan) !== planKey(plan));
    if (tested && measured && isSound(tested.plan) && (measured.savingSeconds ?? 0) > 0) {
      return { ...measured, plan: tested.plan, basis: 'pairs' };
    }
    const tried = verification?.pairs ? undefined : bestTried(search);
    if (tried && isSound(tried)) {
      return {
        ...propose(tried, profile.seconds - median(secondsOf(runs, tried)), null),
        plan: tried,
        basis: 'one-run',
      };
    }
    const untried = mostPromisingUntried(search);
    return untried ? { ...predicted(untried), plan: untried.plan, basis: 'predicted' } : null;
  };
  return {
    baselineSeconds: rounded(verification?.baselineSeconds ?? median(secondsOf(runs, AS_WRITTEN))),
    sites: profile.sites.map((site) => tunedSite(site, profile)),
    trials: trialsOf(search),
    recommendation: { ...(recommended ?? propose(AS_WRITTEN, null, null)), verified, pairs: verification?.pairs ?? 0 },
    mostPromising: recommended ? null : mostPromising(),
    notes: [
      ...profile.problems,
      ...(recommended?.changes.some(isLibrarySetting) ? [SETTING_MAY_DIFFER] : []),
      ...(profile.isTimed || profile.sites.length === 0 ? [] : [NOT_TIMED]),
      ...profile.sites.flatMap(({ id, isSerializable }) =>
        isSerializable ? [] : [`The records at ${id} cannot be serialized, so no serialized level or disk was tried.`],
      ),
    ],
  };
}

/** The plan that `plan.json` holds: the recommended one, which may change nothing. */
export function recommendedPlan({ recommendation: { changes, conf } }: Pick<Tuning, 'recommendation'>): CachePlan {
  return { ...AS_WRITTEN, sites: Object.fromEntries(changes.map(({ site, level }) => [site, level])), conf };
}
