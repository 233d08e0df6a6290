import { counted } from '../../../advisor/decide/wording.js';
import { formatBytes } from '../../../core/units.js';
import { blocks, section, textTable } from '../../text/blocks.js';
import { markdownText } from '../../text/markdown.js';
import { MARKS_KEY } from '../analysis/names.js';
import type { Report } from '../charts/chart-files.js';
import { ChartFiles } from '../charts/chart-files.js';
import { footprintChart } from '../charts/footprint-chart.js';
import { timeChart } from '../charts/level-bars.js';
import { caveatsSection } from '../sections/caveats.js';
import { methodSection } from '../sections/method.js';
import { alertBlock } from '../sections/verdict.js';
import { fewSamplesNotice } from '../wording/alerts.js';
import type { SweepAnalysis } from './analysis.js';
import { rankingTable, storageTable, type Table, unrankedTable } from './tables.js';
import { sweepAlerts, verdictOf } from './verdict.js';

const RANKING_KEY = `Times are medians, with intervals in brackets. ${MARKS_KEY}`;
const STORAGE_KEY =
  'Stored bytes are the most at the end of any action. A partition is recomputed when a task needs it again and no ' +
  'copy is stored. With NONE that is every later use, which the event log does not count.';

function methodOf({ sweep, scenario }: SweepAnalysis): string[] {
  const version = sweep.sparkVersion === null ? '' : ` on Spark ${markdownText(sweep.sparkVersion)}`;
  const pool =
    scenario.storageMemoryBytes > 0 ? `, with ${formatBytes(scenario.storageMemoryBytes)} of storage memory` : '';
  return [
    `The job was submitted from this machine, and ran${version}${pool}.`,
    `Each level had up to ${counted(sweep.samples, 'run')}, in a balanced, shuffled order (seed ${sweep.seed}).`,
    'Time runs from the launch of the first task to the end of the last action, as the event log shows them. JVM ' +
      'start-up is not in it; JIT warm-up and the work of the driver between actions are.',
    "GC time is each executor's running total, polled every 100 ms, so a pause counts once however many tasks it stopped.",
    "The job's output was not compared between levels.",
  ];
}

function markdownOf({ header, rows }: Table, nameColumns: number = 1): string {
  return textTable(header, rows, nameColumns);
}

export function renderSweepReport(analysis: SweepAnalysis): Report {
  const { results, sweep, workload, scenario } = analysis;
  const { sentences, code } = verdictOf(analysis);
  const hasRanking = scenario.ranking !== null;
  const charts = new ChartFiles();
  const markdown = blocks(
    `# Storage level sweep: ${markdownText(workload.name)}`,
    ...sweepAlerts(analysis).map(alertBlock),
    section(
      '## Verdict',
      markdownText(sentences.join(' ')),
      code !== null && `\`\`\`${sweep.language}\n${code}\n\`\`\``,
      markdownOf(rankingTable(analysis)),
      code !== null && blocks(RANKING_KEY, fewSamplesNotice([workload])),
    ),
    section('## Levels that were not ranked', markdownOf(unrankedTable(analysis), 3)),
    hasRanking &&
      section(
        '## Evidence',
        charts.embed(workload.name, timeChart(workload)),
        markdownOf(storageTable(analysis)),
        STORAGE_KEY,
        charts.embed(workload.name, footprintChart(scenario)),
      ),
    caveatsSection(results),
    methodSection(results, methodOf(analysis)),
  );
  return { markdown: `${markdown}\n`, files: charts.files };
}
