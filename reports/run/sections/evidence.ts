import { sum } from 'simple-statistics';
import { counted, listed } from '../../../advisor/decide/wording.js';
import { formatBytes, formatDuration } from '../../../core/units.js';
import type { WorkloadSummary } from '../../../harness/measure/results.js';
import { blocks, bullets, folded, section, textTable } from '../../text/blocks.js';
import { markdownText } from '../../text/markdown.js';
import { budgetWithSize } from '../analysis/names.js';
import type { Entry } from '../analysis/ranking.js';
import type { Scenario, Workload } from '../analysis/workloads.js';
import type { ChartFiles } from '../charts/chart-files.js';
import { footprintChart } from '../charts/footprint-chart.js';
import { gcChart, timeChart } from '../charts/level-bars.js';
import { winnerMap } from '../charts/winner-map.js';
import { formatShare } from '../wording/figures.js';
import { detailTables, timeTable } from './metric-tables.js';

function attributionRows({ label, run }: Entry): string[][] {
  if (run.cpuProfile === null) return [];
  const { computeMs, serializationMs, gcMs, ioMs } = run.cpuProfile;
  const partsMs = [computeMs, serializationMs, gcMs, ioMs];
  const totalMs = sum(partsMs);
  const cell = (partMs: number): string => `${formatDuration(partMs)} (${formatShare(totalMs && partMs / totalMs)})`;
  return [[label, ...partsMs.map(cell)]];
}

function cpuProfileTable(entries: readonly Entry[]): string {
  const rows = entries.flatMap(attributionRows);
  if (rows.length === 0) return '';
  const profilers = new Set(entries.flatMap(({ run }: Entry): string | never[] => run.cpuProfile?.profiler ?? []));
  const files = entries.flatMap(({ run }: Entry): string[] => run.cpuProfile?.files ?? []);
  return blocks(
    `Where the CPU went, as sampled by ${markdownText(listed([...profilers]))} and summed over executors:`,
    textTable(['Level', 'Compute', 'Serialization', 'GC', 'I/O'], rows),
    folded('CPU profiles, beside the results', bullets(files.map(markdownText))),
  );
}

/** With more workloads than this, each shows only its time chart until it is unfolded. */
const MOST_UNFOLDED_WORKLOADS = 2;

function introduction(summary: WorkloadSummary): string {
  const { description, size, inputName, inputBytes, objectBytes, serializedBytes } = summary;
  const facts = [
    inputName !== null && `${inputName}${inputBytes === null ? '' : ` (${formatBytes(inputBytes)})`}`,
    size !== null && counted(size, 'record'),
    objectBytes !== null && `${formatBytes(objectBytes)} as objects`,
    serializedBytes !== null && `${formatBytes(serializedBytes)} serialized`,
  ].filter(Boolean);
  return blocks(markdownText(description.trim()), facts.length > 0 && markdownText(`Data: ${facts.join(', ')}.`));
}

function scenarioDetails(scenario: Scenario, charts: ChartFiles): string {
  return folded(
    `Tables and footprint: ${budgetWithSize(scenario)}`,
    timeTable(scenario),
    charts.embed(`${scenario.workload} ${scenario.budget}`, footprintChart(scenario)),
    detailTables(scenario),
    cpuProfileTable(scenario.entries),
  );
}

export function evidenceSection(workloads: readonly Workload[], charts: ChartFiles): string {
  const workloadSection = (workload: Workload): string => {
    const time = charts.embed(workload.name, timeChart(workload));
    const map = charts.embed(workload.name, winnerMap(workload));
    return section(
      `### ${markdownText(workload.name)}`,
      workload.summary !== undefined && introduction(workload.summary),
      time,
      workloads.length > MOST_UNFOLDED_WORKLOADS ? folded('The fastest level as reuse grows', map) : map,
      folded('GC pauses', charts.embed(workload.name, gcChart(workload))),
      ...workload.scenarios.map((scenario: Scenario): string => scenarioDetails(scenario, charts)),
    );
  };
  return section('## Evidence', ...workloads.map(workloadSection));
}
