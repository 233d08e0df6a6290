import { median } from 'simple-statistics';
import { listed } from '../../../advisor/decide/wording.js';
import { persistCode } from '../../../core/spark/persist-code.js';
import { formatDuration } from '../../../core/units.js';
import { isVague, leads, type Ranking, tiedLevels } from '../analysis/ranking.js';
import { bestAt, type Scenario } from '../analysis/workloads.js';
import type { Alert } from '../wording/alerts.js';
import { formatRatio } from '../wording/figures.js';
import { type SweepAnalysis, wasNotUsed } from './analysis.js';

/** Plain text, for the terminal and the report alike. */
export interface SweepVerdict {
  readonly sentences: string[];
  /** Null where no level can be advised. */
  readonly code: string | null;
}

function againstNone(scenario: Scenario, ranking: Ranking): string | null {
  const uncached = bestAt(scenario, 'NONE');
  if (uncached === undefined || !ranking.tested) return null;
  if (!leads(ranking, uncached.run))
    return `Without caching the job took ${formatRatio(uncached.overFastest)} as long.`;
  if (ranking.leaders.length > 1) return 'So caching was not shown to pay.';
  return ranking.order.length > 1 ? 'Caching made this job slower.' : null;
}

export function verdictOf({ scenario, sweep }: SweepAnalysis): SweepVerdict {
  const { ranking } = scenario;
  if (ranking === null) return { sentences: ['There is no winner: no level was measured.'], code: null };
  const { fastest, leaders, order } = ranking;
  // Outlasting levels that ran out of memory or time is a win. Being alone for any other reason is not.
  const outlasted = scenario.entries.some(({ run }) => ['out-of-memory', 'timeout'].includes(run.status));
  if (order.length === 1 && !outlasted) {
    return { sentences: [`There is no winner: only ${fastest.label} was measured.`], code: null };
  }
  const tied = tiedLevels(ranking)
    .slice(1)
    .map(({ label }) => label);
  const unclear = leaders.filter(({ overFastest }) => isVague(overFastest)).map(({ label }) => label);
  const sentences = [
    `Fastest: ${fastest.label}, at ${formatDuration(median(fastest.timesMs))}.`,
    !ranking.tested && order.length > 1 && 'That is one run of each level, so the order may be chance.',
    tied.length > 0 && `It shows no measurable difference from ${listed(tied)}.`,
    unclear.length > 0 && `There are too few samples to compare it with ${listed(unclear)}.`,
    againstNone(scenario, ranking),
  ].filter((sentence): sentence is string => Boolean(sentence));
  return { sentences, code: persistCode(fastest.run.level, sweep.language, sweep.api ?? 'rdd', null) };
}

export function sweepAlerts({ results, sweep }: SweepAnalysis): Alert[] {
  const unused = results.runs.flatMap(({ level }) => (wasNotUsed(sweep, level) ? [level] : []));
  const alerts: Alert[] = [];
  if (unused.length > 0) {
    const detail =
      `The job did not run at ${listed(unused)} when told to, so ${unused.length === 1 ? 'that level' : 'those levels'} ` +
      'cannot win. It must pass {level} or STORAGE_LEVEL to persist(), on executors that can hold that level.';
    alerts.push({ severity: 'CAUTION', headline: 'LEVEL NOT USED.', detail });
  }
  if (!results.complete) {
    const detail = 'Some samples have not been taken, so the winner may change. Repeat the command with --resume.';
    alerts.push({ severity: 'WARNING', headline: 'INCOMPLETE SWEEP.', detail });
  }
  return alerts;
}
