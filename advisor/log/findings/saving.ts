import { sum } from 'simple-statistics';
import { StorageLevel } from '../../../core/spark/storage-level.js';
import { predict } from '../../cost/predict.js';
import { totalSensitivities } from '../../cost/uncertainty.js';
import type { Decision } from '../../decide/decide.js';
import type { Question } from '../../inputs/question.js';
import { type ResolvedInputs, resolveInputs } from '../../inputs/resolved-inputs.js';
import { countOf } from '../facts/cache-use.js';
import type { PricedDataset } from '../pricing/priced-dataset.js';

/** The stage that wrote a cache also warmed the JVM up, which another stage will do once the cache is gone. */
const LEAST_WRITE_SHARE = 0.7;

export interface Saving {
  readonly seconds: number;
  readonly low: number;
  readonly high: number;
}

export function addSavings(savings: readonly Saving[]): Saving {
  const total = (key: keyof Saving): number => sum(savings.map((saving) => saving[key]));
  return { seconds: total('seconds'), low: total('low'), high: total('high') };
}

/** A saving under each reading of the log's times, with the noise of a timed action on top. */
export function overTimings({ timings }: PricedDataset, savingUnder: (question: Question) => number): Saving {
  const seconds = savingUnder(timings.typical);
  const ends = [seconds, savingUnder(timings.cheapStoring), savingUnder(timings.expensiveStoring)];
  const errorFactor = timings.typical.profile?.errorFactor.timed ?? 1;
  const noise = Math.abs(seconds) * (errorFactor - 1);
  const least = Math.min(...ends);
  const low = seconds - Math.hypot(seconds - least, noise);
  return {
    seconds,
    // Noise scales a time, and cannot turn a saving under every reading into a loss.
    low: least > 0 ? Math.max(low, least / errorFactor) : low,
    high: seconds + Math.hypot(Math.max(...ends) - seconds, noise),
  };
}

/** The advised inputs, under another reading of the times. */
function reread(
  { job, ...advised }: ResolvedInputs,
  { question, profile, buildShare, job: { actions } }: ResolvedInputs,
): ResolvedInputs {
  return { ...advised, job: { ...job, actions }, question, profile, buildShare };
}

/** Both sides come from the model, fitted to the log's times, so that most of its error cancels. */
export function levelSaving(priced: PricedDataset, { inputs, level }: Pick<Decision, 'inputs' | 'level'>): Saving {
  const { dataset, shares, cachedActions, timings } = priced;
  const asRun = (question: Question): ResolvedInputs => resolveInputs({ ...question, actions: cachedActions });
  const { seconds, low, high } = overTimings(priced, (question) => {
    const [run, passSeconds] = [asRun(question), question.recomputeSeconds as number];
    const before = predict(run, StorageLevel[dataset.use.level], passSeconds, shares).totalSeconds;
    return before - predict(reread(inputs, run), StorageLevel[level], passSeconds).totalSeconds;
  });
  const sensitivities = totalSensitivities(
    reread(inputs, asRun(timings.typical)),
    StorageLevel[level],
    timings.typical.recomputeSeconds as number,
  );
  const capped = (saved: number): number => Math.min(saved, dataset.spentSeconds);
  const least = capped(seconds - Math.hypot(seconds - low, ...sensitivities.map(({ up }) => up)));
  // No log shows that blocks would shrink.
  const needsCompression = inputs.job.compresses && !asRun(timings.typical).job.compresses;
  return {
    seconds: capped(seconds),
    low: needsCompression ? Math.min(0, least) : least,
    high: capped(seconds + Math.hypot(high - seconds, ...sensitivities.map(({ down }) => down))),
  };
}

/** Removing a cache that nothing reads saves the time to write it, however long computing takes. */
export function unreadSaving(priced: PricedDataset): Saving {
  const { dataset, shares, cachedActions } = priced;
  const { seconds, low, high } = overTimings(priced, (question) => {
    // The action's own work is the same either way.
    const inputs = resolveInputs({ ...question, actions: cachedActions, buildSeconds: question.recomputeSeconds });
    const total = (level: StorageLevel, placed?: typeof shares): number =>
      predict(inputs, level, question.recomputeSeconds as number, placed).totalSeconds;
    return total(StorageLevel[dataset.use.level], shares) - total(StorageLevel.NONE);
  });
  const capped = (saved: number): number => Math.min(saved, dataset.spentSeconds);
  return { seconds: capped(seconds), low: capped(low), high: capped(high) };
}

/**
 * Removing the cache of a plain columnar read, from the log's times alone: writing the cache goes, and each query scans
 * its own columns. Reading the cache is taken to have cost nothing. Null where the log lacks one of those times.
 */
export function scanSaving({ dataset }: PricedDataset): Saving | null {
  const { scan, writeSeconds, missSeconds, fillHadNoAction, hit, passes, use } = dataset;
  const actionSeconds = fillHadNoAction ? 0 : hit?.seconds;
  if (scan === null || actionSeconds === undefined) return null;
  // A miss scans every column again. Without a hit to compare it with, its action's part is not known.
  const missedActions = countOf(use, 'miss') / Math.max(1, use.rdd.partitions);
  const againSeconds = hit === null ? 0 : Math.max(0, missSeconds - missedActions * hit.seconds);
  const cacheSeconds = writeSeconds - actionSeconds + againSeconds;
  const scans = (share: number): number => Math.max(1, passes) * share * scan.scanShare * writeSeconds;
  return {
    seconds: cacheSeconds - scans(scan.queryShare.typical),
    low: LEAST_WRITE_SHARE * (writeSeconds + againSeconds) - actionSeconds - scans(scan.queryShare.high),
    high: cacheSeconds - scans(scan.queryShare.low),
  };
}
