import { join } from 'node:path';
import { counted } from '../advisor/decide/wording.js';
import { runCommand } from '../cli/support/exit.js';
import { InputError } from '../core/errors.js';
import { metricValues } from '../harness/measure/metrics.js';
import type { Results, Run } from '../harness/measure/results.js';
import { readResults } from '../harness/measure/results-file.js';
import { medianInterval } from '../harness/measure/statistics/index.js';
import { writeFileAtomic } from '../harness/system/write-atomic.js';
import { budgetName } from '../reports/run/analysis/names.js';
import { withInterval } from '../reports/run/wording/figures.js';
import { markdownTable, markdownText, namesThenFigures } from '../reports/text/markdown.js';

const ENGINES = ['embedded', 'spark'];
const COLUMNS = [
  ['totalMs', 'ms', 'total'],
  ['reusePassMs', 'ms', 'later action'],
  ['memoryBytes', 'bytes', 'in memory'],
] as const;
type Column = (typeof COLUMNS)[number];

function cell({ runs }: Results, { budget, level }: Run, [key, unit]: Column): string {
  const run = runs.find((candidate) => candidate.budget === budget && candidate.level === level);
  if (run === undefined) return 'not run';
  const values = metricValues(run.samples, key);
  return values.length === 0 ? run.status : withInterval(medianInterval(values), unit);
}

function page(embedded: Results, spark: Results): string {
  const checksums = new Set([...embedded.runs, ...spark.runs].flatMap((run) => run.checksum ?? []));
  if (checksums.size !== 1)
    throw new InputError('The two results do not hold one and the same answer. Run one workload on both.');
  const header = ['Memory', 'Level', ...COLUMNS.flatMap(([, , label]) => [`Embedded, ${label}`, `Spark, ${label}`])];
  const rows = spark.runs.map((run) => [
    markdownText(budgetName(run)),
    run.level,
    ...COLUMNS.flatMap((column) => [cell(embedded, run, column), cell(spark, run, column)]),
  ]);
  const [workload] = embedded.workloads;
  return `# One workload on both engines

${markdownText(workload?.name ?? '')}, ${counted(workload?.size ?? 0, 'record')}, ${counted(embedded.settings?.passes ?? 0, 'action')}.
Every case on both engines gave the checksum \`${[...checksums]}\`. Each engine derives its budgets from its own sizes.
Figures are medians with their intervals; the full reports, [embedded](embedded/report.md) and [Spark](spark/report.md),
give the verdicts, the other cases and the method.

${markdownTable(header, rows, namesThenFigures(header, 2))}

[Benchmarks](../benchmarks.md#the-example) has the commands that make these files.
`;
}

// Writes DIR/README.md from the results in DIR/embedded and DIR/spark.
await runCommand('side-by-side', async () => {
  const directory = process.argv[2] ?? 'docs/example';
  const [embedded, spark] = await Promise.all(ENGINES.map((engine) => readResults(join(directory, engine))));
  await writeFileAtomic(join(directory, 'README.md'), page(embedded as Results, spark as Results));
});
