import { type CachePlan, decidingId, EVERY_SITE, idsOf } from '../../../core/spark/cache-plan.js';
import { isLoggedAs } from '../../../readers/event-log/events/logged-as.js';
import type { ProfiledRunReader } from '../../../readers/event-log/profiled-run/profiled-run-reader.js';

export const AGENT_DID_NOT_START =
  'The agent did not start in the driver, so the job ran as written. It works with Spark 3.5 and 4.x, where the ' +
  "driver's JVM is started by this spark-submit command.";

/** Why the run does not stand for the plan, by its own event log. Null if it does. */
export function whyNotApplied(plan: CachePlan, { agent, uses, totals }: ProfiledRunReader): string | null {
  if (!agent.hasStarted) return AGENT_DID_NOT_START;
  const calls = [...agent.calls.values()];
  const reached = new Set(calls.flatMap(({ path, line }) => [EVERY_SITE, ...idsOf(path, line)]));
  for (const id of Object.keys(plan.sites)) {
    if (reached.has(id)) continue;
    return [id === EVERY_SITE ? 'The job cached nothing.' : `The job cached nothing at ${id}.`, ...agent.problems].join(
      ' ',
    );
  }
  for (const { path, line, level, rddIds, isRepeat } of calls) {
    const id = decidingId(plan, path, line);
    const planned = id === undefined ? undefined : plan.sites[id];
    if (planned === undefined || isRepeat) continue;
    // An RDD whose cache was removed here may be persisted by a later line.
    const logged =
      planned === 'NONE' ? [] : rddIds.flatMap((rddId) => uses.byId.get(rddId)?.info['Storage Level'] ?? []);
    if (level !== planned || !logged.every((each) => isLoggedAs(each, planned))) {
      return `The event log does not show ${planned} at ${id}.`;
    }
  }
  const overridden = Object.keys(plan.conf).find((key) => totals.settings[key] !== plan.conf[key]);
  return overridden === undefined ? null : `The job sets ${overridden} in its code, which wins over the cache plan.`;
}
