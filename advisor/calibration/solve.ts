import { fcnnlsVector } from 'ml-fcnnls';
import { sum } from 'simple-statistics';
import { COEFFICIENT_IDS, type CoefficientId } from '../../core/profile/coefficients.js';
import { type Amounts, mix } from '../cost/amounts.js';
import type { Equation } from './equations.js';

/** Only the coefficients that some equation bears on. */
export interface Solution {
  readonly values: Amounts;
  readonly failedUnrollShare: number | undefined;
}

const ROUNDS = 4;
const FIRST_UNROLL_SHARE = 0.75;
/** A slight pull towards 0, so that terms that rise together share a cost and none takes a wild value. */
const RIDGE = 0.05;

function dot(amounts: Amounts, values: Amounts): number {
  let total = 0;
  for (const id in amounts) total += (amounts[id as CoefficientId] as number) * (values[id as CoefficientId] ?? 0);
  return total;
}

/** One value for each column, and undefined for a column of zeros. The first `pulled` columns feel the ridge. */
function nonNegativeLeastSquares(columns: number[][], targets: number[], pulled: number): (number | undefined)[] {
  const norms = columns.map((column) => Math.sqrt(sum(column.map((cell) => cell ** 2))));
  const used = [...columns.keys()].filter((place) => (norms[place] as number) > 0);
  if (used.length === 0) return [];
  const rows = targets.map((_, row) =>
    used.map((place) => (columns[place]?.[row] as number) / (norms[place] as number)),
  );
  const ridge = used.map((own) => used.map((place) => (place === own ? (own < pulled ? RIDGE : RIDGE / 100) : 0)));
  const { K } = fcnnlsVector([...rows, ...ridge], [...targets, ...used.map(() => 0)]);
  return norms.map((norm, place) => (norm > 0 ? Math.max(0, K.get(used.indexOf(place), 0)) / norm : undefined));
}

/** Dividing by the truth alone would make too low a guess cheaper than too high a one. */
function weightOf({ seconds, scaleSeconds }: Equation, fittedSeconds: number | undefined): number {
  const predictedSeconds = Math.max(scaleSeconds / 4, scaleSeconds - seconds + (fittedSeconds ?? seconds));
  return 1 / Math.sqrt(scaleSeconds * predictedSeconds);
}

/** The share of a failed unroll multiplies other coefficients, so it is solved for on the tangent at `last`. */
function improve(equations: readonly Equation[], ids: readonly CoefficientId[], last: Solution | undefined): Solution {
  const share = last?.failedUnrollShare ?? FIRST_UNROLL_SHARE;
  const rows = equations.map(({ amounts, abandoned }) => mix([1, amounts], [share, abandoned]));
  const abandonedSeconds = equations.map(({ abandoned }) => dot(abandoned, last?.values ?? {}));
  const weights = equations.map((equation, row) => weightOf(equation, last && dot(rows[row] as Amounts, last.values)));
  const weighted = (cell: (row: number) => number): number[] => weights.map((weight, row) => weight * cell(row));
  const found = nonNegativeLeastSquares(
    [...ids.map((id) => weighted((row) => rows[row]?.[id] ?? 0)), weighted((row) => abandonedSeconds[row] as number)],
    weighted((row) => (equations[row] as Equation).seconds + share * (abandonedSeconds[row] as number)),
    ids.length,
  );
  const values: Amounts = Object.fromEntries(
    ids.flatMap((id, place) => (found[place] === undefined ? [] : [[id, found[place]]])),
  );
  const nextShare = found[ids.length];
  return { values, failedUnrollShare: nextShare === undefined ? undefined : Math.min(1, nextShare) };
}

/** Least squares on relative errors, without the `dropped` rates. From a solution that is `near`, one round is enough. */
export function solve(
  equations: readonly Equation[],
  dropped: readonly CoefficientId[] = [],
  near?: Solution,
): Solution {
  const ids = COEFFICIENT_IDS.filter((id) => !dropped.includes(id));
  let solution = improve(equations, ids, near);
  for (let round = 1; near === undefined && round < ROUNDS; round++) solution = improve(equations, ids, solution);
  return solution;
}
