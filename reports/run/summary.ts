import { median, sum } from 'simple-statistics';
import { formatDuration } from '../../core/units.js';
import { formatMetric, type MetricKey, metricOf } from '../../harness/measure/metrics.js';
import type { Results, Run } from '../../harness/measure/results.js';
import { layoutFor } from '../text/labelled-text.js';
import { terminalTable } from '../text/terminal-table.js';
import { terminalText } from '../text/terminal-text.js';
import { medianOf } from './analysis/measures.js';
import { budgetWithSize, marked, winnerNote } from './analysis/names.js';
import type { Ranking } from './analysis/ranking.js';
import { isTie, isVague } from './analysis/ranking.js';
import { type Scenario, scenariosOf, workloadsOf } from './analysis/workloads.js';
import { analyseSweep } from './sweep/analysis.js';
import { renderSweepSummary } from './sweep/tables.js';
import { alertsOf, fewSamplesNotice, unfinishedNotice } from './wording/alerts.js';
import { answerOf, comparisonsOf, MOST_EXPLAINED_WORKLOADS } from './wording/answer.js';
import { engineWording } from './wording/engines.js';
import { formatFactor, TOO_FEW_SAMPLES } from './wording/figures.js';
import { headline, NO_WINNER, type Verdict, verdictsOf } from './wording/verdicts.js';

interface Column {
  readonly title: string;
  /** The cell is the sum of these metrics' medians. */
  readonly keys: readonly [MetricKey, ...MetricKey[]];
}

const COLUMNS: readonly Column[] = [
  { title: 'Time', keys: ['totalMs'] },
  { title: 'Heap', keys: ['retainedHeapBytes'] },
  { title: 'GC', keys: ['gcPauseMs'] },
  { title: 'Serialization', keys: ['serializeCpuMs', 'deserializeCpuMs'] },
  { title: 'Recompute', keys: ['recomputeMs'] },
];

const LEVEL_TABLE_KEY = [
  'Heap is what is still in use at the end. GC, serialization and recompute times add up all executors.',
  '★ marks a level that is measurably faster than all the others.',
];

function cell(run: Run, { keys }: Column): string | null {
  const medians = keys.flatMap((key) => medianOf(run, key) ?? []);
  return medians.length < keys.length ? null : formatMetric(sum(medians), metricOf(keys[0]).unit);
}

/** The levels of one memory setting for a terminal, fastest first, each with what its time went to. */
function levelTable(ranking: Ranking): string {
  const columns = COLUMNS.filter((column) => ranking.order.some(({ run }) => cell(run, column) !== null));
  return terminalTable(
    ['Level', ...columns.map(({ title }) => title)],
    ranking.order.map(({ label, run }) => [
      marked(label, ranking, run),
      ...columns.map((column) => cell(run, column) ?? 'not measured'),
    ]),
  );
}

function gainCell(gain: Verdict['gain']): string {
  if (typeof gain === 'string') return gain;
  if (isVague(gain)) return TOO_FEW_SAMPLES;
  return isTie(gain) ? 'tie' : `${formatFactor(gain.estimate)}×`;
}

function verdictRow({ scenario, gain, rules }: Verdict): string[] {
  const { workload, budget, ranking } = scenario;
  if (ranking === null) return [workload, budget, NO_WINNER, '', '', ''];
  const { fastest } = ranking;
  const note = winnerNote(ranking);
  return [
    workload,
    budget,
    note ? `${fastest.label} (${note})` : fastest.label,
    formatDuration(median(fastest.timesMs)),
    gainCell(gain),
    rules?.text ?? '',
  ];
}

/** `namesWorkloads` is false where the text above the table has named the only one. */
function verdictTable(verdicts: readonly Verdict[], namesWorkloads: boolean): string {
  const hasRules = verdicts.some(({ rules }) => rules !== null);
  const shown = <Cell>(cells: Cell[]): Cell[] => cells.slice(namesWorkloads ? 0 : 1);
  return terminalTable(
    shown(['Workload', 'Memory', 'Measured best', 'Time', 'vs NONE', hasRules ? "The rules' choice" : '']),
    verdicts.map(verdictRow).map(shown),
    shown(['left', 'left', 'left', 'right', 'right', 'left']),
  );
}

function wrapped(sentences: readonly (string | null)[]): string {
  const { prose } = layoutFor({});
  return sentences.flatMap((sentence) => (sentence ? prose(sentence) : [])).join('\n');
}

function scenarioDetails(scenario: Scenario): string[] {
  if (scenario.ranking === null) return [];
  const heading = terminalText(`${scenario.workload}, memory: ${budgetWithSize(scenario)}`);
  const answer = wrapped([...answerOf(scenario), ...comparisonsOf(scenario)]);
  const body = [answer, levelTable(scenario.ranking)].filter(Boolean).join('\n\n');
  return [`${heading}\n${body.replace(/^(?=.)/gm, '  ')}`];
}

/** The verdict for a terminal, with no final line break. The table of verdicts is last, where it stays on screen. */
export function renderSummary(results: Results): string {
  const sweep = analyseSweep(results);
  if (sweep !== null) return renderSweepSummary(sweep);
  const workloads = workloadsOf(results);
  const verdicts = verdictsOf(results, workloads);
  const alerts = alertsOf(results, workloads).map((alert) => terminalText(`${alert.headline} ${alert.detail}`));
  const details = workloads.length > MOST_EXPLAINED_WORKLOADS ? [] : scenariosOf(workloads).flatMap(scenarioDetails);
  const remarks = [
    ...(details.length > 0 ? LEVEL_TABLE_KEY : []),
    unfinishedNotice(results),
    fewSamplesNotice(workloads),
    engineWording(results.engine).scope,
  ];
  return [
    ...alerts,
    ...details,
    remarks.filter(Boolean).join('\n'),
    headline(verdicts).join('\n'),
    verdicts.length > 0 && verdictTable(verdicts, details.length === 0),
  ]
    .filter(Boolean)
    .join('\n\n');
}
