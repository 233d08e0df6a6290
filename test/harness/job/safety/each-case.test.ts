import { describe, expect, it } from 'vitest';
import { scratchDirectory, writeInto } from '../../../support/scratch.js';
import { CASES, checkedSites, runCases } from './cases.js';

const ALL = Object.entries(CASES).flatMap(([language, names]) => names.map((name) => [name, language]));

// Two applications for each case take too long for every change. `npm run safety-cases` runs them.
describe.skipIf(process.env.SAFETY_CASES !== '1')('as a job of its own', { timeout: 400_000 }, () => {
  it.each(ALL)('%s is safe to run without its cache just if its result then stays the same', async (name, language) => {
    const { sites, result, notes } = await checkedSites(language, [name]);
    const plan = writeInto(scratchDirectory(), 'plan.json', JSON.stringify({ sites: { [sites[0].id]: 'NONE' } }));
    const uncached = await runCases(['apply', plan], language, [name]);
    const isPlain = name.startsWith('plain');
    console.log(`${name}: ${sites[0].safety}. ${sites[0].safetyReason}`);
    expect([sites.length, notes]).toEqual([1, []]);
    expect(uncached.result === result, `${result} and ${uncached.result}`).toBe(isPlain);
    expect(sites[0].safety === 'safe', sites[0].safetyReason).toBe(isPlain);
  });
});
