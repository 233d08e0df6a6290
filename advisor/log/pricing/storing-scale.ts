import { sum } from 'simple-statistics';

const STEPS = 64;
const MOST_DEVIATIONS = 3;

/**
 * How the run's cost of storing compares with the cost profile's. Beforehand the factor's logarithm is normal, with `spread`
 * as its deviation. The log caps it at `most`, and each factor leaves some time for the lineage, which is as likely to be
 * of one order of magnitude as of another. Returns the function from a share to its quantile.
 */
export function storingScaleQuantiles(
  spread: number,
  most: number,
  lineageSeconds: (factor: number) => number,
): (share: number) => number {
  const top = Math.min(Math.log(most), MOST_DEVIATIONS * spread);
  const bottom = Math.min(top, 0) - MOST_DEVIATIONS * spread;
  const logs = Array.from(
    { length: STEPS },
    (_: unknown, step: number): number => bottom + ((step + 0.5) / STEPS) * (top - bottom),
  );
  // Relative to the likeliest, so that a cap far below the profile does not round every weight to 0.
  const nearest = Math.min(top, 0);
  const weights = logs.map(
    (log) => Math.exp((nearest ** 2 - log ** 2) / (2 * spread ** 2)) / (lineageSeconds(Math.exp(log)) || 1),
  );
  const total = sum(weights);
  return (share: number): number => {
    let below = 0;
    const step = weights.findIndex((weight) => {
      below += weight;
      return below >= share * total;
    });
    return Math.exp(logs.at(step) as number);
  };
}
