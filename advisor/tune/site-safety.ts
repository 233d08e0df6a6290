import type { ProfiledSite } from '../../readers/event-log/profiled-run/profiled-run.js';
import { runEvidence } from '../safety/run-evidence.js';
import { checkChange, leastSafe, objections, type Safety } from '../safety/safety.js';

/** Computing such a dataset once more may itself do harm. */
const NOT_COMPUTED_AGAIN = ['database', 'effects', 'accumulator', 'unknown'];

/** For removing its caches, or taking their disk away. */
export function siteSafety({ checked }: ProfiledSite): Safety {
  return leastSafe(checked.map((dataset) => checkChange(runEvidence(dataset), 'more-often')));
}

/** Whether a fingerprint could still decide anything, and may be taken. */
export function isWorthChecking({ checked, hazards }: ProfiledSite): boolean {
  const isSettled = checked.some((dataset) =>
    objections(runEvidence(dataset)).some(({ status }) => status === 'unsafe'),
  );
  return !isSettled && !hazards.some((hazard) => NOT_COMPUTED_AGAIN.includes(hazard));
}

/** The job may change or share the objects in its cache, and a serialized level would give it copies. */
export function needsItsObjects({ form, checked }: ProfiledSite): boolean {
  const isShared = ({ before, fingerprints }: ReturnType<typeof runEvidence>): boolean =>
    fingerprints === 'differ' || before.includes('reused-record');
  return form === 'jvm-objects' && checked.map(runEvidence).some(isShared);
}
