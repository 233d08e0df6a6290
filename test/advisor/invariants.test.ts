import fc from 'fast-check';
import { expect, it } from 'vitest';
import { advise } from '../../advisor/index.js';
import { InputError } from '../../core/errors.js';
import { KNOWN_SETTINGS } from '../../core/spark/settings.js';
import { MIB } from '../../core/units.js';
import { renderAdviceMarkdown } from '../../reports/advice/markdown.js';
import { renderAdviceText } from '../../reports/advice/text.js';
import { outcome } from './ask.js';
import { questions } from './random-questions.js';

const holds = (check) => fc.assert(fc.property(questions, check), { seed: 1, numRuns: 200 });

it('gives shares of whole partitions that sum to 1, within the pool', () => {
  holds((question) => {
    const { levels, partitions, storageMemoryBytes } = advise(question);
    for (const { level, memoryFraction, diskFraction, recomputeFraction, memoryBytes } of levels) {
      expect(memoryFraction + diskFraction + recomputeFraction).toBeCloseTo(1, 12);
      expect(Math.min(memoryFraction, diskFraction, recomputeFraction)).toBeGreaterThanOrEqual(0);
      expect(memoryFraction * partitions).toBeCloseTo(Math.round(memoryFraction * partitions), 4);
      if (level !== 'OFF_HEAP') expect(memoryBytes).toBeLessThanOrEqual(storageMemoryBytes * (1 + 1e-12));
    }
  });
});

it('has no figure that is not a number, no negative time, and totals only for a timed pass', () => {
  holds((question) => {
    const advice = advise(question);
    expect(JSON.parse(JSON.stringify(advice))).toEqual(advice);
    expect(renderAdviceText(advice) + renderAdviceMarkdown(advice)).not.toMatch(/NaN|Infinity|undefined|null|\de\+/);
    for (const { predictedSeconds, predictedRange, ...found } of [...advice.levels, advice.recommendation]) {
      expect(predictedSeconds !== null).toBe(question.recomputeSeconds !== undefined && !question.rulesOnly);
      if (predictedSeconds === null) continue;
      const { firstPassSeconds, reusePassSeconds, gcSeconds, serializationSeconds } = found;
      expect(
        Math.min(firstPassSeconds, reusePassSeconds, gcSeconds, serializationSeconds, predictedRange[0]),
      ).toBeGreaterThanOrEqual(0);
      expect(predictedRange[0]).toBeLessThanOrEqual(predictedSeconds);
      expect(predictedRange[1]).toBeGreaterThanOrEqual(predictedSeconds);
    }
  });
});

it('recommends only a level that can work and that the user allows', () => {
  holds((question) => {
    const { level, repartition, code } = advise(question).recommendation;
    const asAdvised = advise({ ...question, partitions: repartition ?? question.partitions });
    expect(outcome(asAdvised, level).available).toBe(true);
    if (!question.allowDiskOnly) expect(level).not.toMatch(/^DISK_ONLY/);
    if (!question.fastRecovery) expect(level).not.toMatch(/_\d$/);
    if (question.language === 'python') expect(code).not.toContain('_SER');
  });
});

it('says that a dataset fits only if the level keeps all of it in memory', () => {
  holds((question) => {
    const advice = advise(question);
    const { level, rule } = advice.documented;
    if (advice.recommendation.repartition !== null || !rule.startsWith('fits-')) return;
    expect(outcome(advice, level).memoryFraction).toBe(1);
  });
});

it('never turns "cache" into "do not cache" for more actions', () => {
  holds((question) => {
    const caches = (actions) => advise({ ...question, actions }).recommendation.level !== 'NONE';
    const answers = [1, 2, 3, 5, 20, 1000].map(caches);
    expect(answers).toEqual(answers.toSorted());
  });
});

it('never raises the best predicted time for more memory', () => {
  const timed = { master: 'yarn', rulesOnly: false, diskSizeBytes: undefined };
  holds((question) => {
    const best = (factor) => {
      const executorMemoryBytes = factor * (question.executorMemoryBytes ?? 512 * MIB);
      const { levels } = advise({ recomputeSeconds: 60, partitions: 200, ...question, ...timed, executorMemoryBytes });
      return Math.min(...levels.filter(({ available }) => available).map((found) => found.predictedSeconds));
    };
    const [least, more, most] = [1, 1.25, 8].map(best);
    expect(more).toBeLessThanOrEqual(least * (1 + 1e-9));
    expect(most).toBeLessThanOrEqual(more * (1 + 1e-9));
  });
});

it.each([...KNOWN_SETTINGS, 'spark.hadoop.fs.s3a.secret.key'])('never repeats the value of %s', (key) => {
  const said = () => {
    try {
      return JSON.stringify(advise({ sizeBytes: MIB, conf: { [key]: '8g hunter2' } }));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return error.message;
    }
  };
  expect(said()).not.toContain('hunter2');
});
