import { median } from 'simple-statistics';
import { levelWith } from '../../../core/spark/storage-level.js';
import { formatDuration } from '../../../core/units.js';
import { type MetricKey, metricValues } from '../../../harness/measure/metrics.js';
import { type Run, type RunIdentity, runKey } from '../../../harness/measure/results.js';
import { blocks, folded, section, textTable } from '../../text/blocks.js';
import { markdownText } from '../../text/markdown.js';
import { budgetWithSize } from '../analysis/names.js';
import { type Entry, isTie, isVague, timeRatio } from '../analysis/ranking.js';
import type { Scenario } from '../analysis/workloads.js';
import { TOO_FEW_SAMPLES } from '../wording/figures.js';
import { metricCell } from './metric-tables.js';

const MOST_UNFOLDED_SCENARIOS = 3;

const INTRODUCTION =
  'These runs had an executor killed after the first action, and do not compete for the verdict. Recovery is the time ' +
  'from the kill to the end of the next action. A replicated level is compared with the same level with one copy, and the ' +
  "shared off-heap pool with each executor's own off-heap memory. A tie means no measurable difference.";

/** The run that differs only in having no protection, or null for a run that has none. */
function unprotected(run: Run): RunIdentity | null {
  if (run.offHeapPool === 'shared') return { ...run, offHeapPool: 'executor' };
  const level = levelWith(run.level, { replication: 1 }) ?? run.level;
  return level === run.level ? null : { ...run, level };
}

function find(scenario: Scenario, identity: RunIdentity, executorKilled: boolean): Entry | undefined {
  const key = runKey({ ...identity, executorKilled });
  return [...scenario.entries, ...scenario.afterLoss].find(({ run }) => runKey(run) === key);
}

function change(base: Entry | undefined, head: Entry | undefined, key: MetricKey): string {
  const timesOf = (entry: Entry | undefined): number[] =>
    entry?.run.status === 'ok' ? metricValues(entry.run.samples, key) : [];
  const [baseMs, headMs] = [timesOf(base), timesOf(head)];
  if (baseMs.length === 0 || headMs.length === 0) return 'not measured';
  const changeMs = median(headMs) - median(baseMs);
  const text = `${changeMs > 0 ? 'costs' : 'saves'} ${formatDuration(Math.abs(changeMs))}`;
  const ratio = timeRatio(baseMs, headMs);
  if (isVague(ratio)) return TOO_FEW_SAMPLES;
  return isTie(ratio) ? `tie (${text})` : text;
}

function tradeTable(scenario: Scenario): string {
  const rows = scenario.afterLoss.flatMap((killed) => {
    const base = unprotected(killed.run);
    if (base === null) return [];
    const normal = find(scenario, killed.run, false);
    return [
      [
        killed.label,
        change(find(scenario, base, false), normal, 'totalMs'),
        normal === undefined ? 'not measured' : metricCell(normal, 'replicatedBytes'),
        change(find(scenario, base, true), killed, 'recoveryMs'),
      ],
    ];
  });
  return textTable(['Protected level', 'In normal running', 'Sent to replicas', 'After a loss'], rows);
}

function lossTable({ afterLoss }: Scenario): string {
  const keys: MetricKey[] = ['recoveryMs', 'replacementMs', 'recomputedPartitions', 'totalMs'];
  return textTable(
    ['Level', 'Recovery', 'Of which restart', 'Recomputed partitions', 'Total time'],
    afterLoss.map((entry) => [entry.label, ...keys.map((key) => metricCell(entry, key))]),
  );
}

export function recoverySection(scenarios: readonly Scenario[]): string {
  const withLoss = scenarios.filter(({ afterLoss }) => afterLoss.length > 0);
  if (withLoss.length === 0) return '';
  const parts = withLoss.map((scenario) => {
    const title = `${scenario.workload} (${budgetWithSize(scenario)})`;
    const tables = blocks(tradeTable(scenario), lossTable(scenario));
    return withLoss.length > MOST_UNFOLDED_SCENARIOS
      ? folded(title, tables)
      : blocks(`### ${markdownText(title)}`, tables);
  });
  return section('## Losing an executor', INTRODUCTION, ...parts);
}
