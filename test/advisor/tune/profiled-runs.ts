import { join } from 'node:path';
import { readProfiledRun } from '../../../readers/event-log/profiled-run/profiled-run-reader.js';
import { findLogs } from '../../../readers/event-log/source/index.js';

export const profiledLog = (name) => join(import.meta.dirname, `../../harness/job/tune/fixtures/${name}.gz`);

export async function recordedRun(name) {
  return readProfiledRun((await findLogs(profiledLog(name)))[0]);
}

export function withSite(profiled, changes) {
  return { ...profiled, sites: [{ ...profiled.sites[0], ...changes }] };
}

const PRINT = { records: 1, hash: 'a', sums: [], magnitudes: [], reusesRecords: false };

/** What the agent says of a dataset that repeats, with some changes. */
export function checkedAs(changes = {}) {
  return [{ id: 1, hazards: [], after: [], sources: 'unchanged', fingerprints: [PRINT, PRINT], ...changes }];
}

/** The profile, had each of its datasets been found to repeat. */
export function allSafe(profiled) {
  return { ...profiled, sites: profiled.sites.map((site) => ({ ...site, checked: checkedAs() })) };
}
