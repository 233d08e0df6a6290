import { join } from 'node:path';
import { ROOT } from './processes.js';
import { sweepFolder } from './sweep.js';

export const SUBMIT = join(ROOT, 'test/harness/job/tune/fixtures/spark-submit');
export const JOB = ['--', SUBMIT, '--master', 'local[2]', '--class', 'SlowSource', 'job.jar'];
export const SITE = 'SlowSource.java:17';
export const OUT = 'storage-bench-results';

/** A folder in which a stand-in for spark-submit does what a script tells it. */
export function project() {
  const folder = sweepFolder();
  const fake = (script) => ({ FAKE_SPARK: JSON.stringify(script) });
  return {
    ...folder,
    fake,
    tune: (script = {}, ...flags) => folder.run(['tune', '--yes', ...flags, ...JOB], fake(script)),
    json: (name) => JSON.parse(folder.read(`${OUT}/${name}`)),
  };
}
