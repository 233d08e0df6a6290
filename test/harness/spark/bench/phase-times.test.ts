import { expect, it } from 'vitest';
import { phaseTimes, shareError } from '../../../../harness/spark/bench/trial-sample.js';
import { renderReport } from '../../../../reports/run/index.js';
import { draw } from '../../../../workloads/support/random.js';
import { results, run } from '../../../reports/run/made-up-results.js';

const report = (taskMs, stacks) => ({
  taskMs,
  stacks: { COMPUTE: 0, RECOMPUTE: 0, SERIALIZE: 0, DESERIALIZE: 0, ESTIMATE: 0, IO: 0, ...stacks },
});

it("shares out the tasks' time over every executor's stacks", () => {
  const times = phaseTimes([report(600, { COMPUTE: 30 }), report(400, { COMPUTE: 10, SERIALIZE: 10 })], 'rdd');
  expect(times).toMatchObject({ computeMs: 800, serializeCpuMs: 200, ioMs: 0 });
  expect(times.sampledErrorMs.ioMs).toBeGreaterThan(0);
});

it('gives null for what stacks cannot show', () => {
  const seen = [report(100, { COMPUTE: 4, SERIALIZE: 1 })];
  expect(phaseTimes(seen, 'dataframe')).toMatchObject({ computeMs: null, recomputeMs: null, serializeCpuMs: 20 });
  expect(new Set(Object.values(phaseTimes(seen, 'python')))).toEqual(new Set([null]));
  expect(new Set(Object.values(phaseTimes([report(3, {})], 'rdd')))).toEqual(new Set([null]));
});

it.each([2, 20, 50])('states an error that holds a true share of %i%% at least 95 times in 100', (percent) => {
  const [trials, stacks] = [4000, 60];
  let covered = 0;
  for (let trial = 0; trial < trials; trial++) {
    let hits = 0;
    for (let stack = 0; stack < stacks; stack++) hits += Number(draw(1, trial, stack, 100) < percent);
    covered += Number(Math.abs(hits / stacks - percent / 100) <= shareError(hits, stacks));
  }
  expect(covered / trials).toBeGreaterThan(0.94);
});

it('shows the error beside a sampled time, and tells a cold disk from a warm one', () => {
  const sample = { ioMs: 0, sampledErrorMs: { ioMs: 12 } };
  const runs = [run('DISK_ONLY', 100, { sample }), run('DISK_ONLY', 200, { sample, coldDisk: true })];
  const { markdown } = renderReport(results(runs, { engine: 'spark' }));
  expect(markdown).toMatch(/cold disk.*0\sms ±12\.0\sms/);
  expect(markdown).toContain('estimated from stack samples');
});
