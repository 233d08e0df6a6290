import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { conclude } from '../../../advisor/tune/conclude.js';
import { Search } from '../../../advisor/tune/search.js';
import { verifications } from '../../../advisor/tune/verify.js';
import { AS_WRITTEN, isAsWritten } from '../../../core/spark/cache-plan.js';
import { draw } from '../../../workloads/support/random.js';
import { recordedRun } from './profiled-runs.js';

const SLOW = await recordedRun('slow-source');

/** A machine whose speed wanders by tens of percent, now and then jumps, and adds noise to each run. */
function machine(seed, noise) {
  let [count, speed] = [0, 0];
  const uniform = () => (draw(seed, count++, 0, 1_000_000) + 0.5) / 1_000_000;
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return (seconds) => {
    speed = 0.9 * speed + 0.1 * normal() + (uniform() < 0.1 ? 0.35 * normal() : 0);
    return seconds * Math.exp(speed + noise * normal());
  };
}

/** Each further budget resumes the tuning, unless it has verified a plan. `fails` says which runs do. */
function simulate(seed, planFactor, { budgets = [10], noise = 0.08, fails = (_) => false, outputRecords = 0 } = {}) {
  const timed = machine(seed, noise);
  let answer = { runs: [] };
  for (const runsAllowed of budgets) {
    if (answer.verdict === 'change') break;
    const search = new Search(SLOW, { runsAllowed });
    for (const run of answer.runs) search.tell(run);
    const first = () => (search.runs.length === 0 ? { purpose: 'profile', plan: AS_WRITTEN } : search.ask());
    for (let request = first(); request !== null; request = search.ask()) {
      const seconds = timed(30 * (isAsWritten(request.plan) ? 1 : planFactor));
      const figures = {
        seconds,
        commandSeconds: seconds + 5,
        taskSeconds: 2 * seconds,
        cpuSeconds: seconds,
        outputRecords,
      };
      search.tell({ ...request, status: fails(request) ? 'out-of-memory' : 'ok', error: null, ...figures });
    }
    answer = conclude(search, 'java');
  }
  return answer;
}

function verified(count, planFactor, options?) {
  const answers = Array.from({ length: count }, (_, seed) => simulate(seed + 1, planFactor, options));
  return answers.filter(({ recommendation }) => recommendation.verified);
}

describe('on a drifting machine', () => {
  it.each([[[5]], [[10]], [[20]], [[10, 16]]])(
    'a plan that is no better is verified at most 1 time in 20, with %j runs',
    (budgets) => {
      expect(verified(1000, 1, { budgets }).length / 1000).toBeLessThanOrEqual(0.05);
    },
  );

  it('a plan that halves the time is mostly verified', () => {
    expect(verified(200, 0.5).length / 200).toBeGreaterThan(0.8);
  });

  it.each([
    [0.1, 10, 3000],
    [0.1, 20, 1500],
    [0.2, 5, 2000],
    [0.2, 10, 1000],
    [0.5, 10, 400],
  ])('9 in 10 verified ranges hold a true saving of %d, with %i runs', (saving, budget, count) => {
    const answers = verified(count, 1 - saving, { budgets: [budget] });
    const covering = answers.filter(({ recommendation: { savingRange }, baselineSeconds }) => {
      return savingRange[0] <= saving * baselineSeconds && saving * baselineSeconds <= savingRange[1];
    });
    expect(answers.length).toBeGreaterThan(200);
    expect(covering.length / answers.length).toBeGreaterThanOrEqual(0.9);
  });

  it('the budget holds, and a change is recommended only with a range that excludes a loss', () => {
    const factors = fc.double({ min: 0.3, max: 2, noNaN: true });
    fc.assert(
      fc.property(fc.nat(1e6), factors, fc.integer({ min: 2, max: 25 }), (seed, factor, budget) => {
        const { runs, recommendation, verdict } = simulate(seed, factor, { budgets: [budget] });
        expect(runs.length).toBeLessThanOrEqual(budget);
        expect([recommendation.changes.length > 0, verdict === 'change']).toEqual([
          recommendation.verified,
          recommendation.verified,
        ]);
        if (recommendation.verified) expect(recommendation.savingRange[0]).toBeGreaterThan(0);
      }),
      { seed: 1, numRuns: 200 },
    );
  });

  it('a job that writes is never stopped, and ends with a complete run whichever trials fail', () => {
    fc.assert(
      fc.property(
        fc.nat(1e6),
        fc.integer({ min: 1, max: 14 }),
        fc.infiniteStream(fc.boolean()),
        (seed, budget, crashes) => {
          const fails = ({ plan }) => !isAsWritten(plan) && crashes.next().value;
          const { runs } = simulate(seed, 0.7, { budgets: [budget], fails, outputRecords: 5 });
          expect(runs.length).toBeLessThanOrEqual(budget);
          expect([runs.at(-1).status, runs.filter((run) => 'stopAfterSeconds' in run)]).toEqual(['ok', []]);
        },
      ),
      { seed: 1, numRuns: 300 },
    );
  });
});

it('gives pairs that agree on the share, and differ in seconds, a range that holds each of them', () => {
  const plan = { ...AS_WRITTEN, sites: { 'a.py:1': 'NONE' } };
  const run = (own, seconds) => ({ purpose: 'verify', round: 0, runsAllowed: 6, status: 'ok', plan: own, seconds });
  const runs = [36, 50, 34].flatMap((saved) => [run(AS_WRITTEN, 2 * saved), run(plan, saved)]);
  const [{ outcome, savingRange }] = verifications(runs);
  expect([outcome, savingRange[0] < 34, savingRange[1] > 50]).toEqual(['verified', true, true]);
});
