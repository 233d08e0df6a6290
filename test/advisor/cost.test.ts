import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { chooseByCost } from '../../advisor/cost/compare-options.js';
import { weigh } from '../../advisor/cost/expected-slowdown.js';
import { allowedOptions, optionFor } from '../../advisor/cost/options.js';
import { DEFAULT_PROFILE } from '../../advisor/index.js';
import { resolveInputs } from '../../advisor/inputs/resolved-inputs.js';
import { GIB, MIB } from '../../core/units.js';
import { renderAdviceText } from '../../reports/advice/text.js';
import { ask, bytes, CLUSTER, outcome, warning } from './ask.js';

/** A profile in which only the named terms cost anything, at so many seconds for each GiB, or for one task slot's records. */
function rates(values) {
  const coefficients = Object.fromEntries(
    Object.keys(DEFAULT_PROFILE.coefficients).map((id) => [
      id,
      { value: (values[id] ?? 0) / (id.endsWith('Byte') ? GIB : 1e8 / 16), error: 0, measured: true },
    ]),
  );
  return {
    ...DEFAULT_PROFILE,
    coefficients,
    failedUnrollShare: { value: 0.5, error: 0, measured: true },
    timingNoiseSeconds: 0,
    errorFactor: { timed: 1.1, predicted: { 'jvm-objects': 1.5, pickles: 1.5, 'column-batches': 1.5 } },
  };
}

/** Each of the 16 task slots handles 1 GiB as objects, and half of that serialized. */
const KNOWN = {
  ...CLUSTER,
  partitions: 160,
  serializedSizeBytes: 8 * GIB,
  records: 1e8,
  serializer: 'kryo',
  recomputeSeconds: 100,
  buildSeconds: 90,
  pageCacheBytes: 64 * GIB,
  actions: 5,
};
const PLAIN_RATES = rates({ serializeRecord: 8, deserializeRecord: 4, retainByte: 3, diskReadByte: 2 });
const priced = (changes = {}) => ask('16g', { ...KNOWN, profile: PLAIN_RATES, ...changes });
const passes = (advice, level) =>
  [outcome(advice, level).firstPassSeconds, outcome(advice, level).reusePassSeconds].map(
    (seconds) => +seconds.toFixed(6),
  );

describe('the terms', () => {
  it('add up to each pass', () => {
    const advice = priced();
    expect(passes(advice, 'NONE')).toEqual([100, 100]);
    expect(passes(advice, 'MEMORY_ONLY')).toEqual([103, 10]);
    expect(passes(advice, 'MEMORY_ONLY_SER')).toEqual([112, 14]);
    expect(passes(advice, 'DISK_ONLY')).toEqual([113, 15]);
    expect(outcome(advice, 'MEMORY_ONLY').gcSeconds).toBeCloseTo(3);
    expect(outcome(advice, 'MEMORY_ONLY_SER').serializationSeconds).toBeCloseTo(8 + 5 * 4);
  });

  it('make each miss pay for a failed unroll', () => {
    const advice = priced({ executorMemoryBytes: GIB, serializedSizeBytes: 100 * GIB });
    expect(passes(advice, 'MEMORY_ONLY_SER')).toEqual([106, 106]);
  });

  it('read from the disk what the page cache cannot hold', () => {
    const advice = priced({ pageCacheBytes: GIB, diskBytesPerSecond: 128 * MIB });
    expect(passes(advice, 'DISK_ONLY')[1]).toBe(15 + 8);
  });

  it('send a replica over the network', () => {
    const advice = priced({ networkBytesPerSecond: 256 * MIB });
    expect(passes(advice, 'MEMORY_ONLY_SER_2')[0]).toBe(112 + 8);
  });

  it('count a last wave that leaves cores idle', () => {
    expect(passes(priced({ partitions: 17, executorMemoryBytes: 64 * GIB }), 'MEMORY_ONLY')[0]).toBeCloseTo(
      100 + (3 * 32) / 17,
    );
  });

  it('build a cached DataFrame from all its columns', () => {
    const advice = priced({ api: 'dataframe', recomputeSeconds: 10, buildSeconds: 90 });
    expect(passes(advice, 'MEMORY_ONLY')[0]).toBe(90);
    expect(advice.recommendation.level).toBe('NONE');
  });

  it('compress from Spark 4.3', () => {
    const first = (sparkVersion) =>
      passes(priced({ sparkVersion, profile: rates({ compressByte: 10 }) }), 'MEMORY_ONLY_SER')[0];
    expect([first('4.2'), first('4.3')]).toEqual([100, 105]);
  });
});

describe('the recommendation', () => {
  it("keeps the rules' level in a tie, and leaves it for a faster one", () => {
    const withRetain = (retainByte) =>
      priced({ executorMemoryBytes: 32 * GIB, profile: rates({ serializeRecord: 8, retainByte }) });
    expect(withRetain(9).recommendation.level).toBe('MEMORY_ONLY');
    expect(withRetain(30)).toMatchObject({
      documented: { level: 'MEMORY_ONLY' },
      recommendation: { level: 'MEMORY_ONLY_SER' },
    });
  });

  it('turns compression on where that keeps the blocks off a slow disk', () => {
    const { recommendation } = priced({
      executorMemoryBytes: 3 * GIB,
      pageCacheBytes: 0,
      diskBytesPerSecond: 20 * MIB,
    });
    expect(recommendation).toMatchObject({ level: 'MEMORY_ONLY_SER', conf: { 'spark.rdd.compress': 'true' } });
  });

  it('advises DISK_ONLY only if it is allowed', () => {
    const question = {
      executorMemoryBytes: GIB,
      serializedSizeBytes: 30 * GIB,
      partitions: 1600,
      profile: rates({ retainByte: 50 }),
    };
    expect(priced(question).recommendation.level).toBe('MEMORY_AND_DISK_SER');
    expect(priced({ ...question, allowDiskOnly: true }).recommendation.level).toBe('DISK_ONLY');
  });

  it('prices a lost executor with one copy and with two', () => {
    const { recovery, whatIf } = priced({
      fastRecovery: true,
      sparkVersion: '4.3',
      executorMemoryBytes: 32 * GIB,
      networkBytesPerSecond: 256 * MIB,
    });
    // The 40 lost tasks take 4 waves on 12 slots, where a whole pass takes 10.
    expect(recovery.oneCopySeconds).toBeCloseTo(0.4 * (103 - 10));
    expect(recovery.twoCopiesSeconds).toBeCloseTo(4);
    expect(whatIf[0]).toContain('A lost executor costs about 37 s with one copy, and about 4 s with two');
  });
});

describe('the choice over the ranges of the inputs', () => {
  const choose = (question, level) => {
    const inputs = resolveInputs(question);
    return chooseByCost(inputs, optionFor(inputs, level, question.recomputeSeconds), question.recomputeSeconds);
  };
  const SLOW_LINEAGE = { ...CLUSTER, partitions: 400, recomputeSeconds: 600, buildSeconds: 590, actions: 10 };

  it('adds a disk where the size is assumed and may not fit, and names the risk', () => {
    const chosen = choose({ ...SLOW_LINEAGE, sizeBytes: GIB, sizeKind: 'parquet' }, 'MEMORY_ONLY');
    expect(chosen).toMatchObject({ level: 'MEMORY_AND_DISK', safer: { cause: 'size' } });
    const seconds = (level) => outcome(ask('30g', SLOW_LINEAGE), level).predictedSeconds;
    expect(seconds('MEMORY_ONLY')).toBeGreaterThan(2 * seconds('MEMORY_AND_DISK'));
    expect(chosen.safer.worstSlowdown).toBeGreaterThan(1);
    expect(ask('1g', { ...SLOW_LINEAGE, sizeKind: 'parquet' }).recommendation.level).toBe('MEMORY_AND_DISK');
  });

  it("keeps the rules' level where the same size is known", () => {
    const chosen = choose({ ...SLOW_LINEAGE, sizeBytes: 10 * GIB }, 'MEMORY_ONLY');
    expect(chosen.level).toBe('MEMORY_ONLY');
    expect(chosen.safer).toBeUndefined();
  });

  it('counts a disk that a larger size would fill as a failed job', () => {
    const question = { ...SLOW_LINEAGE, sizeBytes: 10 * GIB, sizeKind: 'parquet' };
    const slowdown = (diskSizeBytes) => {
      const inputs = resolveInputs({ ...question, diskSizeBytes });
      const options = ['MEMORY_AND_DISK_SER', 'MEMORY_ONLY_SER'].map((level) => optionFor(inputs, level, 600));
      return weigh(options, 600)[0].expectedSlowdown;
    };
    expect(slowdown(100 * GIB)).toBe(0);
    expect(slowdown(8 * GIB)).toBeGreaterThan(0.2);
  });

  it('does not cache a DataFrame for a small gain, unless its build time is known', () => {
    const question = { ...CLUSTER, api: 'dataframe', recomputeSeconds: 20, actions: 2 };
    const assumed = ask('4g', question);
    expect(outcome(assumed, 'MEMORY_AND_DISK').predictedSeconds).toBeLessThan(40);
    expect(assumed.recommendation.level).toBe('NONE');
    expect(ask('4g', { ...question, buildSeconds: 12 }).recommendation.level).not.toBe('NONE');
  });

  it('is never more than a tie behind any allowed level', () => {
    const questions = fc.record({
      sizeBytes: fc.integer({ min: 1, max: 400 }).map((quarters) => (quarters * GIB) / 4),
      sizeKind: fc.constantFrom('objects', 'text', 'parquet'),
      api: fc.constantFrom('rdd', 'dataframe'),
      recomputeSeconds: fc.integer({ min: 1, max: 600 }),
      actions: fc.integer({ min: 2, max: 20 }),
    });
    fc.assert(
      fc.property(questions, (question) => {
        const chosen = choose({ ...CLUSTER, ...question }, 'MEMORY_AND_DISK_SER');
        const allowed = allowedOptions(resolveInputs({ ...CLUSTER, ...question }), question.recomputeSeconds);
        const [own, ...others] = weigh([chosen, ...allowed], question.recomputeSeconds).map(
          ({ expectedSlowdown }) => expectedSlowdown,
        );
        // The options that are left out here can only move the fastest time of a case a little.
        expect(own).toBeLessThanOrEqual(Math.min(...others) + 0.035);
      }),
      { seed: 1, numRuns: 100 },
    );
  });
});

it('breaks even where the two totals meet', () => {
  const question = { ...CLUSTER, actions: 3 };
  const [, typical] = /takes over ([\d.]+) s/.exec(warning(ask('10g', question), 'recompute-time-unknown'));
  const gain = (recomputeSeconds) => {
    const advice = ask('10g', { ...question, recomputeSeconds });
    return outcome(advice, 'NONE').predictedSeconds - outcome(advice, 'MEMORY_ONLY').predictedSeconds;
  };
  expect(gain(0.9 * typical)).toBeLessThan(0);
  expect(gain(1.1 * typical)).toBeGreaterThan(0);
});

it('widens a range with each assumed input, and names the one that matters most', () => {
  const width = (changes) => outcome(priced(changes), 'DISK_ONLY').predictedRange.reduce((low, high) => high - low);
  const [noBuild, noCache] = [{ buildSeconds: undefined }, { pageCacheBytes: undefined }];
  expect(width(noCache)).toBeGreaterThan(width({}));
  expect(width({ ...noCache, ...noBuild })).toBeGreaterThan(width(noCache));
  expect(priced(noBuild).mostUsefulInput).toBe('--build-time');
  expect(priced().mostUsefulInput).toBe(null);
  expect(ask('16g').mostUsefulInput).toBe('--recompute-time');
});

it('finds the least heap at which more stops helping', () => {
  const { enoughHeapBytes } = priced({ executorMemoryBytes: 2 * GIB }).memoryCurve;
  const best = (executorMemoryBytes) =>
    Math.min(
      ...priced({ executorMemoryBytes })
        .levels.filter(({ available }) => available)
        .map((own) => own.predictedSeconds),
    );
  expect(best(enoughHeapBytes)).toBeLessThanOrEqual(1.03 * best(bytes('500g')));
  expect(best(enoughHeapBytes - GIB)).toBeGreaterThan(1.03 * best(bytes('500g')));
});

it('names its profile, and warns far outside what that measured', () => {
  expect(renderAdviceText(ask('10g', CLUSTER))).toMatch(/Rates +default, measured on Spark/);
  expect(warning(ask('10g', CLUSTER), 'outside-profile')).toBeUndefined();
  expect(warning(ask('10g', { ...CLUSTER, executorMemoryBytes: bytes('400g') }), 'outside-profile')).toContain(
    'a heap of 400 GiB',
  );
});

it("gives wider ranges from the default profile than from the user's own", () => {
  const high = (profile) => outcome(priced({ profile }), 'MEMORY_ONLY_SER').predictedRange[1];
  expect(high(undefined)).toBeGreaterThan(high({ ...DEFAULT_PROFILE, name: 'ours' }));
});

it('leaves the level of the rules for a far faster one, however unsure the profile is', () => {
  const unsure = { timed: 1.1, predicted: { 'jvm-objects': 20, pickles: 20, 'column-batches': 20 } };
  const profile = { ...rates({ retainByte: 100 }), errorFactor: unsure };
  const advice = ask('16g', { ...KNOWN, profile, recomputeSeconds: 1, buildSeconds: 1, actions: 2 });
  expect(advice.recommendation.level).not.toBe('MEMORY_ONLY');
});

it('works the example of the manual as the manual does', () => {
  const flags = { serializedSizeBytes: 4 * GIB, records: 5e7, partitions: 128, serializer: 'kryo', actions: 5 };
  const advice = ask('16g', {
    ...flags,
    executors: 4,
    executorMemoryBytes: 4 * GIB,
    recomputeSeconds: 60,
    buildSeconds: 55,
  });
  const { firstPassSeconds, reusePassSeconds, predictedSeconds } = outcome(advice, 'MEMORY_ONLY_SER');
  const cell = (step) =>
    Number(new RegExp(`^\\| ${step} .* (\\d+) \\|$`, 'm').exec(readFileSync('docs/cost-model.md', 'utf8'))[1]);
  expect([firstPassSeconds, reusePassSeconds, predictedSeconds].map(Math.round)).toEqual(
    ['First action', 'Later action', 'Total'].map(cell),
  );
  expect(advice.recommendation.level).toBe('MEMORY_AND_DISK');
});

it('keeps a priced answer on one screen, at any width', () => {
  const advice = ask('60g', { ...CLUSTER, recomputeSeconds: 90 });
  expect(renderAdviceText(advice).split('\n').length).toBeLessThanOrEqual(40);
  expect(
    renderAdviceText(advice, { columns: 80 })
      .split('\n')
      .filter((line) => line.length > 80),
  ).toEqual([]);
});
