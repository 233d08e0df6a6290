import { counted, listed } from '../../../advisor/decide/wording.js';
import { formatBytes } from '../../../core/units.js';
import { formatMetric } from '../../../harness/measure/metrics.js';
import type { Machine, Microbenchmarks, Results, Run, RunSettings } from '../../../harness/measure/results.js';
import { bullets, section, textTable } from '../../text/blocks.js';
import { markdownText } from '../../text/markdown.js';
import { engineWording } from '../wording/engines.js';

const STATISTICS = [
  'A figure is the median of its samples, with a 95% interval that assumes no distribution. Under 6 samples the ' +
    'interval is their range, which holds the true median less often: 50% of the time with 2, 75% with 3, 94% with 5.',
  'Levels are compared round by round. A level ties with the fastest when the 95% interval on the ratio of their ' +
    'times includes 1; under 5 samples it borrows the noise seen at the other levels. ' +
    'A tie means that no difference was shown, not that there is none. An interval that includes 1 and spans more ' +
    'than a factor of 4 is shown as "too few samples".',
  'Figures are summed over executors, except wall times and the longest pause. What was not measured is left out.',
];

function joined(parts: (string | null | false)[]): string {
  return parts.filter(Boolean).join(', ');
}

function machineLine({ cpuModel, cores, memoryBytes, os, arch, nodeVersion }: Machine): string {
  return joined([
    cpuModel,
    cores !== null && counted(cores, 'core'),
    memoryBytes !== null && `${formatBytes(memoryBytes)} of memory`,
    os,
    arch,
    nodeVersion !== null && `Node ${nodeVersion}`,
  ]);
}

function settingsLine({ executors, partitions, passes, samples, seed }: RunSettings): string {
  return joined([
    counted(executors, 'executor'),
    counted(partitions, 'partition'),
    counted(passes, 'action'),
    counted(samples, 'sample'),
    `seed ${seed}`,
  ]);
}

function heapLine(runs: readonly Run[]): string {
  const caps = runs.flatMap((run) => run.heapBytes ?? []);
  return caps.length === 0 ? '' : [...new Set([Math.min(...caps), Math.max(...caps)].map(formatBytes))].join(' to ');
}

export function methodSection(results: Results, method?: readonly string[]): string {
  const { engine, machine, settings, startedAt, runs } = results;
  const facts = {
    Engine: engine,
    Machine: machineLine(machine) || 'not recorded',
    Spark: joined([
      machine.sparkVersion ?? null,
      machine.javaVersion !== undefined && `Java ${machine.javaVersion}`,
      settings?.spark !== undefined && `master ${settings.spark.master}`,
    ]),
    'Spark settings': Object.entries(settings?.spark?.conf ?? {})
      .map(([key, value]) => `${key}=${value ?? '(not saved)'}`)
      .join(', '),
    Settings: settings && settingsLine(settings),
    'Heap of each executor': heapLine(runs),
    Serializer: settings && listed(settings.serializers),
    Compression: settings && listed(settings.compressions),
    Started: startedAt,
  };
  const lines = Object.entries(facts).flatMap(([name, value]) => (value ? [`${name}: ${markdownText(value)}`] : []));
  return section(
    '## Machine and method',
    bullets([...lines, ...(method ?? engineWording(engine).method), ...STATISTICS]),
  );
}

export function microbenchmarksSection(microbenchmarks: Microbenchmarks | null): string {
  if (microbenchmarks === null) return '';
  const { serializers, disk } = microbenchmarks;
  const rows = serializers.map((serializer: Microbenchmarks['serializers'][number]): string[] => [
    serializer.name,
    ...[serializer.bytesPerRecord, serializer.encodeNsPerRecord, serializer.decodeNsPerRecord].map(
      (figure: number): string => formatMetric(Math.round(figure), 'count'),
    ),
  ]);
  return section(
    '## Microbenchmarks',
    'These describe the machine: the serializers are timed on a fixed six-field log record, not on the data above.',
    textTable(['Serializer', 'Bytes per record', 'Encode, ns per record', 'Decode, ns per record'], rows),
    `Disk: ${formatBytes(disk.writeBytesPerSecond)}/s written and synced; ` +
      `${formatBytes(disk.cachedReadBytesPerSecond)}/s read back from the page cache.`,
  );
}
