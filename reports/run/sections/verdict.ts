import type { Results, Run, WorkloadSummary } from '../../../harness/measure/results.js';
import { medianInterval } from '../../../harness/measure/statistics/index.js';
import { blocks, bullets, section } from '../../text/blocks.js';
import { type Alignment, markdownTable, markdownText } from '../../text/markdown.js';
import { BUDGET_NAMES, winnerNote } from '../analysis/names.js';
import { isTie, type Ranked, type Ranking, tiedLevels } from '../analysis/ranking.js';
import type { Workload } from '../analysis/workloads.js';
import { type Alert, alertsOf, fewSamplesNotice, unfinishedNotice } from '../wording/alerts.js';
import { answerOf, comparisonsOf, MOST_EXPLAINED_WORKLOADS } from '../wording/answer.js';
import { engineWording } from '../wording/engines.js';
import { formatRatio, withInterval } from '../wording/figures.js';
import { headline, NO_WINNER, type Standing, type Verdict, verdictsOf } from '../wording/verdicts.js';

const ALIGNMENTS: Alignment[] = ['left', 'left', 'left', 'right', 'right', 'left'];
const MARKS: Record<Standing, string> = { fastest: '✓', tied: '≈', unclear: '?', worse: '✗' };

const FITS: Readonly<Record<string, string>> = {
  ample: 'as objects',
  serialized: 'only when serialized',
  tight: 'in neither form',
};

const KEY =
  'Times are medians, with intervals in brackets. In a tie, the level with the lowest median is named first, and the ' +
  'others show no measurable difference from it. Against NONE, 2× means twice as fast as not caching.';

function winnerCell(ranking: Ranking): string {
  const { fastest } = ranking;
  const others = tiedLevels(ranking)
    .slice(1)
    .map(({ label }: Ranked): string => markdownText(label));
  const tie = others.length > 2 ? `${others.length} others` : others.join(' and ');
  const note = tie ? `tied with ${tie}` : winnerNote(ranking);
  return `**${markdownText(fastest.label)}**${note && `<br>${note}`}`;
}

function verdictRow({ scenario, gain, rules }: Verdict): string[] {
  const { workload, budget, ranking } = scenario;
  const place = [workload, budget].map(markdownText);
  if (ranking === null) return [...place, NO_WINNER, '', '', ''];
  const mark = rules?.standing ? `${MARKS[rules.standing]}&nbsp;` : '';
  return [
    ...place,
    winnerCell(ranking),
    withInterval(medianInterval(ranking.fastest.timesMs), 'ms'),
    typeof gain === 'string' ? gain : `${isTie(gain) ? 'tie: ' : ''}${formatRatio(gain)}`,
    rules === null ? 'not known' : mark + markdownText(rules.text).replace(': ', '<br>'),
  ];
}

function verdictTable(verdicts: readonly Verdict[]): string {
  const header = ['Workload', 'Memory', 'Measured best', 'Time', 'Against NONE'];
  if (verdicts.some(({ rules }: Verdict): boolean => rules !== null)) header.push("The rules' choice");
  const rows = verdicts.map((verdict: Verdict): string[] => verdictRow(verdict).slice(0, header.length));
  return blocks(markdownTable(header, rows, ALIGNMENTS), KEY);
}

/** What the table's first two columns mean, which a reader of the verdict alone cannot know. */
function placesNote({ workloads, runs }: Results): string {
  const inputs = workloads.flatMap(({ name, inputName }: WorkloadSummary): string[] =>
    inputName === null ? [] : [`${markdownText(name)} read ${markdownText(inputName)}.`],
  );
  const fits = [...BUDGET_NAMES].flatMap(([budget, name]: [string, string]): string[] =>
    runs.some((run: Run): boolean => run.budget === budget) ? [`${FITS[budget]} in "${name}"`] : [],
  );
  const budgets = `Memory is the storage memory of all executors together. The data fits ${fits.join(', and ')}.`;
  return [...inputs, ...(fits.length > 0 ? [budgets] : [])].join(' ');
}

function answerItem({ scenario }: Verdict): string[] {
  const answer = answerOf(scenario);
  if (answer.length === 0) return [];
  return [
    `**Memory: ${markdownText(scenario.budget)}.** ${markdownText([...answer, ...comparisonsOf(scenario)].join(' '))}`,
  ];
}

export function alertBlock(alert: Alert): string {
  return `> [!${alert.severity}]\n> **${alert.headline}** ${markdownText(alert.detail)}`;
}

export function verdictSection(results: Results, workloads: readonly Workload[]): string {
  const verdicts = verdictsOf(results, workloads);
  const unfinished = unfinishedNotice(results);
  return blocks(
    ...alertsOf(results, workloads).map(alertBlock),
    section(
      '## Verdict',
      workloads.length <= MOST_EXPLAINED_WORKLOADS && bullets(verdicts.flatMap(answerItem)),
      headline(verdicts).join(' '),
      engineWording(results.engine).scope,
      fewSamplesNotice(workloads),
      verdicts.length > 0 && verdictTable(verdicts),
      placesNote(results),
      unfinished && `${unfinished} See [Runs that did not finish](#runs-that-did-not-finish).`,
    ),
  );
}
