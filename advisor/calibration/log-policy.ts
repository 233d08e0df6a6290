import type { ApplicationRun } from '../../readers/event-log/history/application-run.js';
import type { Advice } from '../decide/advice.js';
import type { Question } from '../inputs/question.js';
import { adviseLog } from '../log/advise-log.js';
import type { Policy } from './policies.js';
import type { Scenario } from './scenario.js';

export type LogOf = (workload: string, budget: string) => ApplicationRun | undefined;

export const EVENT_LOG = { id: 'event-log', label: 'The advisor, from one event log' } as const;
export const PROFILED_RUN = { id: 'profiled-run', label: 'The advisor, from one profiled run' } as const;

/** Advice from the log of one run at the level of `cache()`, on the scenario's own heap. */
export function logPolicy(name: Pick<Policy, 'id' | 'label'>, logOf: LogOf): Policy {
  const adviceFor = ({ workload, budget, coldDisk }: Scenario, flags: Partial<Question>): Advice | undefined => {
    const run = logOf(workload, budget);
    // No log shows how warm the disks are, so the user would have to say that they are cold.
    return (
      (run && adviseLog(run, { ...flags, pageCacheBytes: coldDisk ? 0 : undefined }).datasets[0]?.advice) ?? undefined
    );
  };
  return {
    ...name,
    choose: (scenario, actions, profile) => adviceFor(scenario, { actions, profile })?.recommendation,
    forecast: (scenario, { question: { serializer, conf = {} } }, actions, profile) =>
      adviceFor(scenario, {
        actions,
        profile,
        serializer,
        conf: { 'spark.rdd.compress': conf['spark.rdd.compress'] as string },
      }),
  };
}
