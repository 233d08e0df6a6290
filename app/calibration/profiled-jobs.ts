import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { type ProfiledJob, profiledJob } from '../../advisor/calibration/site-equations.js';
import { InputError } from '../../core/errors.js';
import { readRun } from '../../readers/event-log/history/read-run.js';
import { findLogs } from '../../readers/event-log/source/index.js';

/** Within a calibration's folder: event logs of profiled runs, whose cache sites count as evidence too. */
export const JOBS_FOLDER = 'jobs';

export async function readProfiledJobs(calibrationFolder: string): Promise<ProfiledJob[]> {
  const folder = join(calibrationFolder, JOBS_FOLDER);
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  const jobs: ProfiledJob[] = [];
  const names = readdirSync(folder).filter((name) => !name.startsWith('.'));
  for (const path of names.sort().map((name) => join(folder, name))) {
    for (const source of await findLogs(path)) {
      const run = await readRun(source);
      if (run.profiled === undefined) {
        throw new InputError(
          `${path} is not the log of a profiled run. Move it out of ${folder}, or put the log that tune saved there.`,
        );
      }
      jobs.push(profiledJob(run));
    }
  }
  return jobs;
}
