import { type Estimate, isExact } from '../../core/estimate.js';
import type { StorageLevel } from '../../core/spark/storage-level.js';
import type { ResolvedInputs } from '../inputs/resolved-inputs.js';
import { type Prediction, predict, rangeFactor } from './predict.js';

export type Range = readonly [low: number, high: number];
type End = 'low' | 'high';

/** An input that may be known only as a range. */
interface Unknown {
  readonly flag: string;
  estimate(inputs: ResolvedInputs): Estimate;
  pin(inputs: ResolvedInputs, end: End): ResolvedInputs;
}

function at(estimate: Estimate, end: End): Estimate {
  return { ...estimate, typical: estimate[end] };
}

function field(flag: string, key: 'records' | 'buildShare' | 'pageCacheBytes'): Unknown {
  return {
    flag,
    estimate: (inputs) => inputs[key],
    pin: (inputs, end) => ({ ...inputs, [key]: at(inputs[key], end) }),
  };
}

function size(flag: string, key: 'objects' | 'serialized'): Unknown {
  return {
    flag,
    estimate: (inputs) => inputs.size[key],
    pin: (inputs, end) => ({
      ...inputs,
      size: { ...inputs.size, [key]: at(inputs.size[key], end) },
    }),
  };
}

const OBJECT_SIZE = size('--rdd-size', 'objects');
const UNKNOWNS: readonly Unknown[] = [
  OBJECT_SIZE,
  size('--serialized-size', 'serialized'),
  field('--records', 'records'),
  field('--build-time', 'buildShare'),
  field('--page-cache', 'pageCacheBytes'),
];

/** How far one assumed input can move a figure, down and up. */
export interface Sensitivity {
  readonly flag: string;
  readonly down: number;
  readonly up: number;
}

export function sensitivitiesOf(inputs: ResolvedInputs, figure: (supposed: ResolvedInputs) => number): Sensitivity[] {
  const typical = figure(inputs);
  return UNKNOWNS.flatMap((unknown) => {
    // No flag gives the size of pickles before compression, so the cost profile's error covers it.
    if (isExact(unknown.estimate(inputs)) || (unknown === OBJECT_SIZE && inputs.job.form === 'pickles')) return [];
    const ends = [typical, figure(unknown.pin(inputs, 'low')), figure(unknown.pin(inputs, 'high'))];
    return [{ flag: unknown.flag, down: typical - Math.min(...ends), up: Math.max(...ends) - typical }];
  });
}

/** The range of a total when every input is known. */
function modelRange({ totalSeconds, timedSeconds }: Prediction, inputs: ResolvedInputs): Range {
  const [timed, predicted] = [inputs.profile.errorFactor.timed, rangeFactor(inputs)];
  const predictedSeconds = Math.max(0, totalSeconds - timedSeconds);
  return [timedSeconds / timed + predictedSeconds / predicted, timedSeconds * timed + predictedSeconds * predicted];
}

/** Independent errors add in squares. They are taken as factors, so that the low end stays above 0. */
export function widened(typical: number, [low, high]: Range, sensitivities: readonly Sensitivity[]): Range {
  if (typical === 0) return [0, Math.hypot(high, ...sensitivities.map(({ up }) => up))];
  const downs = [low, ...sensitivities.map(({ down }) => typical - down)];
  return [
    typical / Math.exp(Math.hypot(...downs.map((end) => Math.log(typical / Math.max(0, end))))),
    typical + Math.hypot(high - typical, ...sensitivities.map(({ up }) => up)),
  ];
}

export function totalSensitivities(inputs: ResolvedInputs, level: StorageLevel, passSeconds: number): Sensitivity[] {
  return sensitivitiesOf(inputs, (supposed) => predict(supposed, level, passSeconds).totalSeconds);
}

/** The range that should hold the total 80% of the time. */
export function totalRange(inputs: ResolvedInputs, level: StorageLevel, passSeconds: number): Range {
  const prediction = predict(inputs, level, passSeconds);
  const range = modelRange(prediction, inputs);
  return widened(prediction.totalSeconds, range, totalSensitivities(inputs, level, passSeconds));
}
