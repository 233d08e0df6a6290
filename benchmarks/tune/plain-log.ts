import { existsSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { adviseLog } from '../../advisor/log/advise-log.js';
import type { LogAdvice } from '../../advisor/log/findings/log-advice.js';
import { JOBS_FOLDER } from '../../app/calibration/profiled-jobs.js';
import { packagePath } from '../../core/package-path.js';
import { readRun } from '../../readers/event-log/history/read-run.js';

const NOT_IN_A_DEFAULT_LOG = /^\{"Event":"[\w.]*(SparkListenerCacheProfile|SparkListenerBlockUpdated)"/;

export function profiledLogPath(name: string): string {
  return packagePath(`profiles/evidence/${JOBS_FOLDER}/${name}.log.gz`);
}

/** What `advise --event-log` says of a case's profiled log, without the events that a default log lacks. */
export async function plainLogAdvice(name: string): Promise<LogAdvice | undefined> {
  if (!existsSync(profiledLogPath(name))) return undefined;
  const lines = gunzipSync(readFileSync(profiledLogPath(name)))
    .toString()
    .split('\n');
  async function* open(): AsyncGenerator<Buffer> {
    yield Buffer.from(lines.filter((line) => !NOT_IN_A_DEFAULT_LOG.test(line)).join('\n'));
  }
  return adviseLog(await readRun({ name, open }));
}
