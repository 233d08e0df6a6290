import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { ROOT } from '../../support/processes.js';
import { adviseBytes } from './log-builder.js';

const EVIDENCE = join(ROOT, 'profiles/evidence');
const MARTS = join(import.meta.dirname, 'fixtures/helper.profiled.gz');
const LOGS = readdirSync(EVIDENCE, { recursive: true }).filter((name) => /profiled\.log\.gz$|^jobs.*gz$/.test(name));

async function confirmedIn(path) {
  const text = gunzipSync(readFileSync(path)).toString();
  const plain = text.replace(/^\{"Event":"[\w.]*SparkListener(CacheProfile|BlockUpdated)".*\n/gm, '');
  const confirmed = async (log) => (await adviseBytes(log)).findings.filter(({ status }) => status === 'confirmed');
  return { profiled: await confirmed(text), plain: await confirmed(plain) };
}

it('a profiled log confirms a change for each dataset for which its plain log does', async () => {
  let compared = 0;
  for (const name of LOGS) {
    const { profiled, plain } = await confirmedIn(join(EVIDENCE, name));
    const changed = profiled.flatMap(({ rddIds }) => rddIds);
    expect(changed, name).toEqual(expect.arrayContaining(plain.flatMap(({ rddIds }) => rddIds)));
    compared += plain.length;
  }
  expect(compared).toBeGreaterThan(5);
});

it("a profiled log removes a helper's cache for the one caller that loses by it", async () => {
  const { profiled, plain } = await confirmedIn(MARTS);
  expect(profiled.map(({ rddIds, savingSeconds }) => [rddIds, savingSeconds])).toEqual(
    plain.map(({ rddIds, savingSeconds }) => [rddIds, savingSeconds]),
  );
  expect(profiled[0]).toMatchObject({
    name: expect.stringMatching(/web_sales.*cached at/),
    reason: expect.stringContaining('this one alone'),
  });
});
