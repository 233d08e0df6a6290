import type { Score, Scorecard } from './scorecard.js';

/** Scoring is deterministic, so this only lets a change trade a little of one figure for another. */
const TOLERANCE = 0.005;
const WANTED_COVERAGE = 0.8;

export type Scores = Readonly<
  Record<string, Pick<Score, 'meanRegret' | 'worstRegret' | 'laterPassError' | 'coverage'>>
>;

const BADNESS: Readonly<Record<string, (score: Scores[string]) => number | null>> = {
  'mean slowdown': ({ meanRegret }) => meanRegret,
  'worst slowdown': ({ worstRegret }) => worstRegret,
  'error of a later action': ({ laterPassError }) => laterPassError,
  "the ranges' distance from 80%": ({ coverage }) => (coverage === null ? null : Math.abs(coverage - WANTED_COVERAGE)),
};

export function scoresOf({ policies }: Scorecard): Record<string, Score> {
  return Object.fromEntries(policies.map(({ id, score }) => [id, score]));
}

/** Each way in which a policy does worse than it did. */
export function regressions(baseline: Scores, now: Scores): string[] {
  const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
  return Object.entries(baseline).flatMap(([id, before]) => {
    const after = now[id];
    if (after === undefined) return [`${id} is in the baseline, and was not scored.`];
    return Object.entries(BADNESS).flatMap(([name, badness]) => {
      const [was, is] = [badness(before), badness(after)];
      if (was === null || (is !== null && is <= was + TOLERANCE)) return [];
      return [`${id}: ${name} was ${percent(was)}, and is ${is === null ? 'unknown' : percent(is)}.`];
    });
  });
}
