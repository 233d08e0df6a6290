import { type MetricKey, metricOf } from '../../../harness/measure/metrics.js';
import { terminalTable } from '../../text/terminal-table.js';
import { terminalText } from '../../text/terminal-text.js';
import { medianOf } from '../analysis/measures.js';
import { absenceOf, marked } from '../analysis/names.js';
import { metricCell } from '../sections/metric-tables.js';
import { fewSamplesNotice } from '../wording/alerts.js';
import { formatRatio } from '../wording/figures.js';
import type { SweepAnalysis } from './analysis.js';
import { wasNotUsed } from './analysis.js';
import { sweepAlerts, verdictOf } from './verdict.js';

/** Plain text. */
export interface Table {
  readonly header: string[];
  readonly rows: string[][];
}

const ALWAYS_SHOWN: readonly MetricKey[] = ['memoryBytes', 'diskBytes', 'recomputedPartitions', 'gcPauseMs'];
const SHOWN_UNLESS_ZERO: readonly MetricKey[] = ['offHeapBytes', 'spilledBytes'];

export function rankingTable({ scenario: { ranking } }: SweepAnalysis): Table {
  const rows = (ranking?.order ?? []).map((entry) => [
    marked(entry.label, ranking, entry.run),
    metricCell(entry, 'totalMs'),
    entry === ranking?.fastest ? 'fastest' : formatRatio(entry.overFastest),
  ]);
  return { header: ['Level', 'Time', 'Against the fastest'], rows };
}

export function storageTable({ scenario: { ranking } }: SweepAnalysis): Table {
  const order = ranking?.order ?? [];
  const occurs = (key: MetricKey): boolean => order.some(({ run }) => Boolean(medianOf(run, key)));
  const keys = [...ALWAYS_SHOWN, ...SHOWN_UNLESS_ZERO.filter(occurs)];
  return {
    header: ['Level', ...keys.map((key) => metricOf(key).label)],
    rows: order.map((entry) => [entry.label, ...keys.map((key) => metricCell(entry, key))]),
  };
}

export function unrankedTable({ scenario, sweep }: SweepAnalysis): Table {
  const rows = scenario.entries
    .filter(({ run }) => run.status !== 'ok' || run.samples.length === 0)
    .map(({ run, label }) => [
      label,
      wasNotUsed(sweep, run.level) ? 'level not used' : absenceOf(run),
      run.error ?? '',
    ]);
  return { header: ['Level', 'Result', 'Cause'], rows };
}

function lines(texts: readonly string[]): string {
  return texts.map(terminalText).join('\n');
}

/** The verdict, the line to paste and the ranking, for a terminal. */
export function renderSweepSummary(analysis: SweepAnalysis): string {
  const { sentences, code } = verdictOf(analysis);
  const { header, rows } = rankingTable(analysis);
  const unranked = unrankedTable(analysis).rows.map(([label, result, cause]) => `${label}: ${result}. ${cause}`.trim());
  const warnings = analysis.results.runs.flatMap((run) => (run.status === 'ok' ? run.warnings : []));
  const parts = [
    lines(sweepAlerts(analysis).map(({ headline, detail }) => `${headline} ${detail}`)),
    lines(sentences),
    code?.replace(/^/gm, '    '),
    rows.length > 0 && terminalTable(header, rows),
    lines(unranked),
    lines([...new Set(warnings)]),
    code !== null && fewSamplesNotice([analysis.workload]),
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}
