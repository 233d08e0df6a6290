import { type Estimate, estimate } from '../../core/estimate.js';
import { COST_GROUPS, type CostGroup } from '../../core/profile/coefficients.js';
import { StorageLevel } from '../../core/spark/storage-level.js';
import type { TimeSplit } from '../inputs/question.js';
import type { ResolvedInputs } from '../inputs/resolved-inputs.js';
import { place } from '../memory/placement.js';
import type { Option } from './options.js';
import { machineFactor, predict, predictedFactor } from './predict.js';

/*
 * The options are compared in a fixed set of cases, so that an answer is quick and repeatable: 9 combinations of the
 * assumed inputs, each with 16 combinations of the model's errors.
 */

const POINTS = ['low', 'typical', 'high'] as const;
type Point = (typeof POINTS)[number];

export interface InputCase {
  readonly size: Point;
  readonly records: Point;
  readonly buildShare: Point;
  readonly pageCacheBytes: Point;
}

/** An orthogonal array: any two inputs meet once in each combination of their points. */
const INPUT_CASES: readonly InputCase[] = POINTS.flatMap((size, row) =>
  POINTS.map((buildShare, column) => {
    const point = (index: number): Point => POINTS[index % POINTS.length] as Point;
    return { size, buildShare, records: point(row + column + 2), pageCacheBytes: point(row + 2 * column + 1) };
  }),
);

/** A two-level factorial design: the sign of the error that all rates share, then that of each group of rates. */
const ERROR_SIGNS: readonly (readonly number[])[] = [1, -1].flatMap((a) =>
  [1, -1].flatMap((b) => [1, -1].flatMap((c) => [1, -1].map((d) => [a, b, c, d, a * b * c, b * c * d]))),
);

/** The ends of an 80% range lie this many standard deviations from its middle. */
const RANGE_DEVIATIONS = 1.2816;

/** For each case of the errors, the factor on each group of rates. Each error is one standard deviation up or down. */
function errorCases(inputs: ResolvedInputs): number[][] {
  // A wrong timing of the lineage changes the comparison as a wrong speed of the machine does.
  const shared = Math.hypot(Math.log(machineFactor(inputs)), Math.log(inputs.profile.errorFactor.timed));
  const own = Math.log(predictedFactor(inputs));
  return ERROR_SIGNS.map((signs) =>
    COST_GROUPS.map((_, group) =>
      Math.exp(((signs[0] as number) * shared + (signs[group + 1] as number) * own) / RANGE_DEVIATIONS),
    ),
  );
}

/** A log's uncertain split of its times takes the place of an assumed build time. */
function splitAt({ question }: ResolvedInputs, { buildShare }: InputCase): TimeSplit | undefined {
  return buildShare === 'typical' ? undefined : question.timeSplits?.[buildShare];
}

/** Both sizes move together, since one wrong ratio to the source misleads both. */
function supposed(inputs: ResolvedInputs, points: InputCase): ResolvedInputs {
  const at = (range: Estimate, point: Point): Estimate => estimate(range[point]);
  const split = splitAt(inputs, points);
  return {
    ...inputs,
    size: { objects: at(inputs.size.objects, points.size), serialized: at(inputs.size.serialized, points.size) },
    records: at(inputs.records, points.records),
    buildShare: estimate(split?.buildShare ?? inputs.buildShare[points.buildShare]),
    profile: split?.profile ?? inputs.profile,
    pageCacheBytes: at(inputs.pageCacheBytes, points.pageCacheBytes),
  };
}

/** The option's total in every case. */
function caseSeconds({ inputs, level: name }: Option, typicalSeconds: number, errors: readonly number[][]): number[] {
  const level = StorageLevel[name];
  const totals: number[] = [];
  for (const points of INPUT_CASES) {
    const used = supposed(inputs, points);
    const passSeconds = typicalSeconds * (splitAt(inputs, points)?.recomputeFactor ?? 1);
    const shares = place(used, level);
    const { totalSeconds, groupSeconds } = predict(used, level, passSeconds, shares);
    // A full disk fails the job, which must then run again without the cache.
    const rerunSeconds = level.useDisk && shares.recomputeFraction > 0 ? used.job.actions.value * passSeconds : 0;
    for (const factors of errors) {
      let seconds = totalSeconds + rerunSeconds;
      for (let group = 0; group < factors.length; group++) {
        seconds += ((factors[group] as number) - 1) * groupSeconds[COST_GROUPS[group] as CostGroup];
      }
      totals.push(seconds);
    }
  }
  return totals;
}

/** An option, and how it compares with the fastest of its rivals in each case. */
export interface Weighed {
  readonly option: Option;
  /** The mean of its time over the fastest time, less 1. */
  readonly expectedSlowdown: number;
  readonly caseSeconds: readonly number[];
}

/** Keeps a ratio finite where an uncached action takes no time. */
const LEAST_SECONDS = 1e-3;

export function weigh(options: readonly Option[], passSeconds: number): Weighed[] {
  const errors = errorCases((options[0] as Option).inputs);
  const totals = options.map((option) => caseSeconds(option, passSeconds, errors));
  const least = totals.reduce((fastest, own) =>
    fastest.map((seconds, index) => Math.min(seconds, own[index] as number)),
  );
  return options.map((option, place) => {
    const own = totals[place] as number[];
    let sum = 0;
    for (let index = 0; index < own.length; index++) {
      sum += ((own[index] as number) - (least[index] as number)) / Math.max(LEAST_SECONDS, least[index] as number);
    }
    return { option, expectedSlowdown: sum / own.length, caseSeconds: own };
  });
}

/** The largest share by which `other` is slower than `chosen` in any case, and whether a larger size is behind it. */
export function riskOf(other: Weighed, chosen: Weighed): NonNullable<Option['safer']> {
  const slowdowns = other.caseSeconds.map(
    (seconds, index) => seconds / Math.max(LEAST_SECONDS, chosen.caseSeconds[index] as number) - 1,
  );
  const worstSlowdown = Math.max(...slowdowns);
  const points = INPUT_CASES[Math.floor(slowdowns.indexOf(worstSlowdown) / ERROR_SIGNS.length)] as InputCase;
  const { inputs, level } = other.option;
  const inMemory = (used: ResolvedInputs): number => place(used, StorageLevel[level]).memoryFraction;
  return { worstSlowdown, cause: inMemory(supposed(inputs, points)) < inMemory(inputs) ? 'size' : 'costs' };
}
