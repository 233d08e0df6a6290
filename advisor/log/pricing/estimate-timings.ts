import type { Profile } from '../../../core/profile/profile.js';
import { predictedFactor } from '../../cost/predict.js';
import type { Question, TimeSplit } from '../../inputs/question.js';
import { type ResolvedInputs, resolveInputs } from '../../inputs/resolved-inputs.js';
import { LIMITS, THRESHOLDS } from '../../inputs/thresholds.js';
import type { Dataset, PassTime } from '../facts/dataset.js';
import {
  type Cost,
  modelCosts,
  scaledProfile,
  timedRetain,
  withoutPlanning,
  withRate,
  withSpillTimed,
} from './logged-rates.js';
import type { MeasuredTimes } from './measured-times.js';
import { storingScaleQuantiles } from './storing-scale.js';

/** The least share of an action that computing the dataset can take: something is always read. */
const LEAST_COMPUTE_SHARE = 0.05;
const MOST_ACTION_SHARE = 0.85;
const LEAST_STORING_SCALE = 0.01;
const Z_OF_80_PERCENT = 1.2816;
const QUANTILES = { low: 0.1, median: 0.5, high: 0.9 } as const;

/**
 * A log gives the time to compute and to store a dataset as one figure. These are three ways to split it: the cheaper
 * storing is, the more is left for computing.
 */
export interface TimingEstimates {
  readonly typical: Question;
  readonly cheapStoring: Question;
  readonly expensiveStoring: Question;
}

/** What the log shows of one dataset, beside what the profile predicts for it. */
interface Evidence {
  readonly dataset: Dataset;
  /** The action that first stored it, without the GC pauses that the log times by themselves. */
  readonly firstAction: PassTime;
  readonly predicted: ReturnType<typeof modelCosts>;
  /** The factor on the cost profile's rates for reading. It is below 1 where a hit took less than they predict. */
  readonly readingScale: number;
}

/** An action that computed the dataset, without the action's own work. */
interface ComputeAndStore {
  readonly partitions: number;
  readonly seconds: number;
  /** The part of `seconds` that the profile predicts for storing. */
  readonly predictedStoreSeconds: number;
}

/** A hit computes nothing, so what is left after reading the cache is the action's own work. */
function actionSeconds({ dataset: { hit }, predicted, readingScale }: Evidence, storingScale: number): number {
  if (hit === null) return 0;
  return Math.max(0, hit.seconds - storingScale * predicted.hit.storing - readingScale * predicted.hit.reading);
}

function computeAndStoreTimes(evidence: Evidence, storingScale: number, quantile: number): ComputeAndStore[] {
  const { dataset, firstAction, predicted, readingScale } = evidence;
  const withoutAction = ({ partitions, seconds }: PassTime, cost: Cost, ownWork: number): ComputeAndStore => {
    const otherSeconds = ownWork + readingScale * cost.reading;
    // Where the later actions would take nearly all of this one, it was a lighter action, of unknown weight.
    const isLighter = otherSeconds >= MOST_ACTION_SHARE * seconds;
    return {
      partitions,
      seconds: isLighter ? (1 - quantile) * seconds : seconds - otherSeconds,
      predictedStoreSeconds: cost.storing,
    };
  };
  const ownWork = actionSeconds(evidence, storingScale);
  const misses = dataset.miss === null ? [] : [withoutAction(dataset.miss, predicted.miss, ownWork)];
  if (dataset.use.hasShortFills && misses.length > 0) return misses;
  return [withoutAction(firstAction, predicted.fill, dataset.fillHadNoAction ? 0 : ownWork), ...misses];
}

/** Making a record takes no less than handing it over. */
function leastComputeSeconds({ predicted, readingScale }: Evidence, { seconds }: ComputeAndStore): number {
  return Math.max(LEAST_COMPUTE_SHARE * seconds, Math.min(seconds / 2, readingScale * predicted.hit.reading));
}

/** The largest factor on the cost profile's rates for storing that every time in the log has room for. */
function mostStoringScale(evidence: Evidence): number {
  const { dataset, predicted, readingScale } = evidence;
  const bounds = computeAndStoreTimes(evidence, readingScale, QUANTILES.median).map(
    (time) => (time.seconds - leastComputeSeconds(evidence, time)) / time.predictedStoreSeconds,
  );
  if (dataset.hit !== null) bounds.push(dataset.hit.seconds / predicted.hit.storing);
  return Math.min(...bounds.filter(Boolean));
}

/** The time to compute the dataset once, if storing costs `storingScale` times what the profile predicts. */
function computeSeconds(evidence: Evidence, storingScale: number, quantile: number = QUANTILES.median): number {
  let [weightedSeconds, partitions] = [0, 0];
  for (const time of computeAndStoreTimes(evidence, storingScale, quantile)) {
    const least = leastComputeSeconds(evidence, time);
    weightedSeconds += time.partitions * Math.max(least, time.seconds - storingScale * time.predictedStoreSeconds);
    partitions += time.partitions;
  }
  return Math.min(LIMITS.recomputeSeconds / 2, weightedSeconds / partitions);
}

/**
 * The deviation of the logarithm of what storing costs: the cost profile's error, that of a size which was not seen, and the
 * speed of the machine. Even with its own profile that is unknown, since the load and the JIT differ from run to run.
 */
function storingSpread({ size }: Dataset, inputs: ResolvedInputs): number {
  const { low, high } = inputs.size.objects;
  const ofSize = size.source === null ? Math.log(high / low) / 2 : 0;
  return (
    Math.hypot(Math.log(predictedFactor(inputs)), Math.log(THRESHOLDS.otherMachineFactor), ofSize) / Z_OF_80_PERCENT
  );
}

/** The factor on the cost profile's rates for storing, and the time to compute the dataset, where that was measured. */
function measuredSplit(
  evidence: Evidence,
  measured: MeasuredTimes,
  quantile: number,
): [scale: number, seconds: number] {
  const { typical, low, high } = measured.computeSeconds;
  const seconds = quantile === QUANTILES.median ? typical : quantile === QUANTILES.low ? high : low;
  const { dataset, firstAction, predicted, readingScale } = evidence;
  if (measured.includesPickling) {
    const pickling = readingScale * Math.max(0, predicted.fill.storing - predicted.hit.storing);
    return [
      readingScale,
      Math.min(LIMITS.recomputeSeconds / 2, Math.max(LEAST_COMPUTE_SHARE * seconds, seconds - pickling)),
    ];
  }
  const ownWork = dataset.fillHadNoAction ? 0 : actionSeconds(evidence, readingScale);
  const storeSeconds =
    measured.storeSeconds ?? firstAction.seconds - ownWork - readingScale * predicted.fill.reading - seconds;
  const most = dataset.hit === null ? Infinity : dataset.hit.seconds / predicted.hit.storing || Infinity;
  const scale = predicted.fill.storing > 0 ? Math.min(most, storeSeconds / predicted.fill.storing) : 1;
  return [Math.max(LEAST_STORING_SCALE, scale), Math.min(LIMITS.recomputeSeconds / 2, seconds)];
}

function splitOf({ recomputeSeconds = 0, buildSeconds, profile }: Question, typical: Question): TimeSplit {
  return {
    recomputeFactor: typical.recomputeSeconds ? recomputeSeconds / typical.recomputeSeconds : 1,
    buildShare: buildSeconds === undefined || recomputeSeconds === 0 ? undefined : buildSeconds / recomputeSeconds,
    profile: profile as Profile,
  };
}

/**
 * The first action on a cached dataset computes it, stores it and does its own work. Hits show the action's own work,
 * the profile prices the storing, and computing is what is left. The cost profile's rates are cut down where the log's times
 * rule them out. `measured` replaces that split. Null for a dataset that no task of the log computed.
 */
export function estimateTimings(
  dataset: Dataset,
  question: Question,
  measured: MeasuredTimes | null,
): TimingEstimates | null {
  const { fill, hit } = dataset;
  if (fill === null) return null;
  const asked = resolveInputs(question);
  const inputs = withSpillTimed(dataset, withoutPlanning(asked));
  const timedGc = timedRetain(dataset, inputs);
  const profile = timedGc === null ? inputs.profile : withRate(inputs.profile, 'retainByte', 0);
  const predicted = modelCosts(dataset, { ...inputs, profile });
  const evidence: Evidence = {
    dataset,
    firstAction: { ...fill, seconds: fill.seconds - (timedGc?.seconds ?? 0) },
    predicted,
    readingScale: hit === null ? 1 : Math.min(1, hit.seconds / (predicted.hit.storing + predicted.hit.reading) || 1),
  };
  const storingScaleAt = storingScaleQuantiles(storingSpread(dataset, asked), mostStoringScale(evidence), (scale) =>
    computeSeconds(evidence, scale),
  );
  const questionAt = (quantile: number): Question => {
    const [storingScale, stageSeconds] =
      measured === null
        ? [storingScaleAt(quantile), computeSeconds(evidence, storingScaleAt(quantile), quantile)]
        : measuredSplit(evidence, measured, quantile);
    const buildSeconds = Math.min(LIMITS.recomputeSeconds / 2, stageSeconds + dataset.upstreamSeconds);
    const ownWork = actionSeconds(evidence, storingScale) + dataset.elsewhereSeconds;
    const scaled = scaledProfile(profile, storingScale, evidence.readingScale);
    return {
      ...question,
      profile: timedGc === null ? scaled : withRate(scaled, 'retainByte', timedGc.perByte),
      isActionTimed: hit !== null,
      recomputeSeconds: buildSeconds + Math.min(LIMITS.recomputeSeconds / 2, ownWork),
      buildSeconds: hit === null ? undefined : buildSeconds,
    };
  };
  const typical = questionAt(QUANTILES.median);
  const [cheapStoring, expensiveStoring] = [questionAt(QUANTILES.low), questionAt(QUANTILES.high)];
  const timeSplits = { low: splitOf(expensiveStoring, typical), high: splitOf(cheapStoring, typical) };
  return { typical: { ...typical, timeSplits }, cheapStoring, expensiveStoring };
}
