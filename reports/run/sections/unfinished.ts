import { section, textTable } from '../../text/blocks.js';
import { absenceOf } from '../analysis/names.js';
import type { Scenario } from '../analysis/workloads.js';

/** The whole error is in the results file. */
const MOST_ERROR_LENGTH = 200;

function firstLine(error: string): string {
  const [line = ''] = error.trim().split(/\r?\n/);
  return line.length > MOST_ERROR_LENGTH ? `${line.slice(0, MOST_ERROR_LENGTH)}…` : line;
}

export function unfinishedSection(scenarios: readonly Scenario[]): string {
  const rows = scenarios.flatMap(({ workload, budget, entries, afterLoss }) =>
    [...entries, ...afterLoss]
      .filter(({ run }) => run.status !== 'ok')
      .map(({ run, label }) => [
        workload,
        budget,
        run.executorKilled ? `${label}, executor killed` : label,
        absenceOf(run),
        firstLine(run.error ?? ''),
      ]),
  );
  const header = ['Workload', 'Memory', 'Level', 'Result', 'Error'];
  return section('## Runs that did not finish', textTable(header, rows, header.length));
}
