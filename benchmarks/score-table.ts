import { parse } from 'csv-parse/sync';
import { mean, sum } from 'simple-statistics';
import { validate } from '../advisor/calibration/validate.js';
import { DEFAULT_PROFILE } from '../advisor/index.js';
import { readSparkSettings } from '../app/measure/spark-settings.js';
import { runCommand } from '../cli/support/exit.js';
import { InputError } from '../core/errors.js';
import { groupBy } from '../core/group-by.js';
import { poolBytes } from '../core/spark/storage-memory.js';
import { GIB, MIB } from '../core/units.js';
import { type Results, resultsSchema } from '../harness/measure/results.js';
import { readTextFile } from '../readers/text/read-text.js';
import { renderScorecardMarkdown } from '../reports/scorecard/markdown.js';

/*
 * Usage: score-table.js FILE [WORKLOAD=RECORDS...]
 * Scores the default profile on runs in local[2] that another harness made. FILE is tab-separated, with one run a row.
 */

const COLUMNS = [
  'workload',
  'spark',
  'heap_mib',
  'level',
  'serializer',
  'setting',
  'pass_ms',
  'memory_bytes',
  'disk_bytes',
  'cached_partitions',
] as const;
type Row = Record<(typeof COLUMNS)[number], string>;

/** PySpark always compresses, and the others do from Spark 4.3. */
function compressionOf({ workload, spark, setting }: Row): string {
  const isDefault = workload === 'python' || spark.localeCompare('4.3', 'en', { numeric: true }) >= 0;
  return isDefault && setting !== 'spark.rdd.compress=false' ? 'lz4' : 'none';
}

function runOf(rows: Row[], partitions: number): object {
  const [first] = rows as [Row];
  const sample = (row: Row): object => {
    const passMs = row.pass_ms.split(',').map(Number);
    return {
      totalMs: sum(passMs),
      firstPassMs: passMs[0],
      reusePassMs: mean(passMs.slice(1)),
      memoryBytes: Number(row.memory_bytes),
      diskBytes: Number(row.disk_bytes),
      recomputedPartitions: (passMs.length - 1) * (partitions - Number(row.cached_partitions)),
    };
  };
  const heapBytes = Number(first.heap_mib) * MIB;
  return {
    ...{ workload: first.workload, level: first.level, budget: `${first.heap_mib}m`, status: 'ok', checksum: null },
    ...{
      serializer: first.serializer,
      compression: compressionOf(first),
      heapBytes,
      storageMemoryBytes: poolBytes(heapBytes),
    },
    samples: rows.map(sample),
  };
}

/** Levels get their Scala names, and a heap that has no uncached run borrows another heap's. */
function completed(rows: Row[]): Row[] {
  const inScala = (row: Row): Row =>
    row.workload === 'python' && /^MEMORY_(ONLY|AND_DISK)$/.test(row.level)
      ? { ...row, level: `${row.level}_SER` }
      : row;
  const uncached = rows.find(({ level }) => level === 'NONE') as Row;
  return groupBy(rows.map(inScala), (row) => row.heap_mib).flatMap((heap) =>
    heap.some(({ level }) => level === 'NONE') ? heap : [...heap, { ...uncached, heap_mib: (heap[0] as Row).heap_mib }],
  );
}

function resultsOf(rows: Row[], records: ReadonlyMap<string, number>): Results {
  const [{ workload, spark, pass_ms: passes }] = rows as [Row];
  const partitions = Math.max(...rows.map((row) => Number(row.cached_partitions)));
  const wholeBytes = (wanted: (level: string) => boolean): number | undefined =>
    rows
      .filter((row) => wanted(row.level) && Number(row.cached_partitions) === partitions && row.setting === '')
      .map((row) => Number(row.memory_bytes) + Number(row.disk_bytes))[0];
  const serializedBytes = wholeBytes((level) => level.endsWith('_SER') || level === 'DISK_ONLY');
  const api = workload === 'python' ? 'python' : workload.startsWith('df-') ? 'dataframe' : 'rdd';
  const flags = {
    master: 'local[2]',
    levels: ['NONE'],
    partitions: String(partitions),
    passes: String(passes.split(',').length),
  };
  return resultsSchema.parse({
    schemaVersion: 1,
    engine: 'spark',
    machine: { cores: 2, memoryBytes: 16 * GIB, sparkVersion: spark, javaVersion: '17' },
    settings: readSparkSettings(flags),
    workloads: [
      {
        name: workload,
        description: '',
        api,
        size: records.get(workload),
        serializedBytes,
        objectBytes: wholeBytes((level) => level === 'MEMORY_ONLY') ?? serializedBytes,
      },
    ],
    runs: groupBy(rows, (row) => [row.heap_mib, row.level, row.serializer, row.setting].join()).map((same) =>
      runOf(same, partitions),
    ),
  });
}

await runCommand('score-table', async () => {
  const [path, ...counts] = process.argv.slice(2);
  if (path === undefined) throw new InputError(`Name a tab-separated file with the columns ${COLUMNS.join(', ')}.`);
  const rows: Row[] = parse(await readTextFile(path, { what: 'table', maxBytes: 16 * MIB }), {
    columns: true,
    delimiter: '\t',
  });
  const records = new Map(counts.map((pair) => [pair.split('=')[0] as string, Number(pair.split('=')[1])]));
  const measured = groupBy(rows, (row) => `${row.workload} ${row.spark}`).map((own) =>
    resultsOf(completed(own), records),
  );
  console.log(renderScorecardMarkdown(validate(measured, { profile: DEFAULT_PROFILE })));
});
