import type { Verdict } from '../../advisor/calibration/regret.js';
import { type Forecast, type PolicyRecord, type Scorecard, scoreOf } from '../../advisor/calibration/scorecard.js';
import { parityChart } from '../svg/parity-chart.js';
import { COLOURS } from '../svg/theme.js';
import { blocks, bullets } from '../text/blocks.js';
import { markdownTable, markdownText, namesThenFigures } from '../text/markdown.js';
import { basis, SCORE_HEADERS, scoreCells, tenths } from './table.js';

export const PLOT_FILE_NAME = 'predicted-against-measured.svg';
const PLOT_TITLE = 'Predicted against measured time of an action';
const LEAST_LISTED_REGRET = 0.1;

const METHOD = [
  '**The slowdown against the best level** is the time at the chosen level divided by the time at the fastest allowed level, less 1. `DISK_ONLY`, `OFF_HEAP` and replicated levels are not allowed. A time is the median of the first action, plus the median of a later action for each further one.',
  '**Errors** are medians of |predicted / measured − 1| over the cached levels. `NONE` is left out of them and of the ranges, since its time is an input.',
  '**The advisor** gets what a user could give as flags: both sizes, records, partitions, the cluster, the mean time of the uncached actions, and the build time. With one size and one time it gets neither the serialized size, the records nor the build time.',
  '**From one event log** it gets only the log of a run at `MEMORY_ONLY` on the same heap, and the number of actions. This row appears where such logs lie beside the results.',
  '**Run each level once** picks by the first sample, which is also one of those that it is judged on. Its score is therefore better than a user would see.',
];

function byWorkload({ verdicts, forecasts }: PolicyRecord, workloads: readonly string[]): string {
  const rows = workloads.flatMap((name) => {
    const isOwn = ({ workload }: { workload: string }): boolean => workload === name;
    const own = verdicts.filter(isOwn);
    return own.length === 0 ? [] : [[markdownText(name), ...scoreCells(scoreOf(own, forecasts.filter(isOwn)))]];
  });
  return markdownTable(['Workload', ...SCORE_HEADERS], rows);
}

function slowDecisions({ verdicts }: PolicyRecord): string {
  const rows = verdicts
    .filter(({ regret }) => regret > LEAST_LISTED_REGRET)
    .sort((left, right) => right.regret - left.regret)
    .map(({ workload, budget, coldDisk, chosen, best, actions, regret }) => [
      markdownText(workload),
      `${markdownText(budget)}${coldDisk ? ', cold disk' : ''}`,
      `\`${chosen}\``,
      `\`${best}\``,
      String(actions),
      tenths(regret),
    ]);
  if (rows.length === 0) return 'No decision was more than 10% slower than the best level.';
  const header = ['Workload', 'Memory', 'Advised', 'Best', 'Actions', 'Slowdown'];
  return markdownTable(header, rows, namesThenFigures(header, 4));
}

function unmeasured({ verdicts }: PolicyRecord): string {
  const count = (wanted: Verdict['match']): number => verdicts.filter(({ match }) => match === wanted).length;
  const [otherSettings, none] = [count('other-settings'), count('none')];
  return blocks(
    otherSettings > 0 &&
      `Decisions that advised settings which were not measured, and are scored by their level alone: ${otherSettings}.`,
    none > 0 && `Decisions that advised a level which was not measured, and are charged as the slowest: ${none}.`,
  );
}

function detail(record: PolicyRecord, { workloads }: Scorecard): string {
  return blocks(
    `## ${record.label}`,
    byWorkload(record, workloads),
    '### Slowdowns over 10%',
    slowDecisions(record),
    unmeasured(record),
  );
}

export function renderScorecardMarkdown(scorecard: Scorecard): string {
  const rows = scorecard.policies.map(({ label, score }) => [label, ...scoreCells(score)]);
  const detailed = scorecard.policies.filter(({ id }) => id === 'model' || id === 'event-log');
  const text = blocks(
    '# Scorecard',
    markdownText(basis(scorecard)),
    markdownTable(['Policy', ...SCORE_HEADERS], rows),
    `![${PLOT_TITLE}](${PLOT_FILE_NAME})`,
    ...detailed.map((record) => detail(record, scorecard)),
    '## Method',
    bullets(METHOD),
  );
  return `${text}\n`;
}

export function renderScorecardPlot({ policies }: Scorecard): string {
  const all = policies[0]?.forecasts ?? [];
  // The times of the actions are the same at every number of actions.
  const forecasts = all.filter(({ actions }) => actions === all[0]?.actions);
  const pairs = (key: 'firstSeconds' | 'laterSeconds'): Forecast['firstSeconds'][] =>
    forecasts.map((forecast) => forecast[key]).filter(([predicted]) => predicted > 0);
  return parityChart(
    PLOT_TITLE,
    'One point for each cached level in each scenario. Above the line, the prediction was too slow.',
    [
      { label: 'First action', colour: COLOURS.orange, pairs: pairs('firstSeconds') },
      { label: 'Later action', colour: COLOURS.blue, pairs: pairs('laterSeconds') },
    ],
  );
}
