import { copyFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { calibrate } from '../../../advisor/calibration/calibrate.js';
import { secondsFor } from '../../../advisor/cost/amounts.js';
import { readProfiledJobs } from '../../../app/calibration/profiled-jobs.js';
import { DEFAULT_PROFILE } from '../../../core/profile/profile.js';
import { readResults } from '../../../harness/measure/results-file.js';
import { scratchDirectory } from '../../support/scratch.js';

const JOBS = await readProfiledJobs('profiles/evidence');
const sitesOf = (name) => JOBS.filter((job) => job.name === name).flatMap(({ sites }) => sites);

it('lets the time that a real job spent on its caches move the rates', async () => {
  const measured = await Promise.all(
    ['search-log-csv', 'word-count-table', 'cheap-generation-table'].map((name) =>
      readResults(`profiles/evidence/${name}.json`),
    ),
  );
  const [site] = sitesOf('tpcds.py');
  const predictedAfter = (factor) => {
    const job = { name: 'job', sites: [{ ...site, seconds: factor * site.seconds }] };
    return secondsFor(site.amounts, calibrate(measured, 'own', [job]).coefficients);
  };
  expect(predictedAfter(2)).toBeGreaterThan(predictedAfter(0.5));
});

it('does not price a partition that is one huge record as if the size estimator walked all of it', () => {
  const sites = sitesOf('graphx_pagerank.py');
  expect(sites.length).toBeGreaterThan(3);
  for (const { site, amounts, scaleSeconds } of sites)
    expect(secondsFor(amounts, DEFAULT_PROFILE.coefficients), site).toBeLessThan(scaleSeconds / 2);
});

it('refuses a plain log among the profiled ones, and needs none at all', async () => {
  const folder = scratchDirectory();
  expect(await readProfiledJobs(folder)).toEqual([]);
  mkdirSync(join(folder, 'jobs'));
  copyFileSync('test/advisor/log/fixtures/healthy-cache.gz', join(folder, 'jobs/plain.gz'));
  await expect(readProfiledJobs(folder)).rejects.toThrow('plain.gz is not the log of a profiled run');
});
