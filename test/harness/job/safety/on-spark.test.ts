import { expect, it } from 'vitest';
import { describeWithSpark } from '../../../support/spark.js';
import { CASES, checkedSites } from './cases.js';

describeWithSpark('the safety check on Spark', () => {
  it.each(['python', 'java'])(
    'finds just the plain %s cases safe, all in one job',
    { timeout: 400_000 },
    async (language) => {
      // An accumulator casts doubt on every later cache of its job.
      const names = CASES[language].filter((name) => !/delta|accumulator/.test(name));
      const { sites, notes } = await checkedSites(language, names);
      expect(notes).toEqual([]);
      expect(sites.map(({ safety }, place) => [names[place], safety === 'safe'])).toEqual(
        names.map((name) => [name, name.startsWith('plain')]),
      );
    },
  );
});
