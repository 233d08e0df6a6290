import type { NamedBudget } from '../../measure/matrix/budgets.js';
import type { Variant } from '../../measure/matrix/runs.js';

/** One workload at one size, as `calibrate` measures it. */
export interface SuiteEntry {
  /** Also the name of its results file. */
  readonly name: string;
  readonly workload: string;
  /** Cases of one family cache the same records, so a fair test leaves them out together. */
  readonly family: string;
  /** Records for each executor. */
  readonly size: number;
  readonly passes: number;
  readonly samples: number;
  /** Measured after `ample`, which gives the sizes that they are derived from. */
  readonly smallerBudgets: readonly Exclude<NamedBudget, 'ample'>[];
  readonly ampleHeapMib: number;
  /** Without it, as many as the flags ask for. */
  readonly executors?: number;
  /** Ways to serialize besides Kryo with LZ4. They are measured with ample memory. */
  readonly otherVariants?: readonly Variant[];
  readonly coldDisk?: boolean;
}

const JAVA = { serializer: 'java', compression: 'lz4' };
const UNCOMPRESSED = { serializer: 'kryo', compression: 'none' };

function suiteEntry(workload: string, size: number, changes: Partial<SuiteEntry> = {}): SuiteEntry {
  return {
    name: workload,
    workload,
    family: workload,
    size,
    passes: 3,
    samples: 5,
    smallerBudgets: ['serialized', 'tight'],
    ampleHeapMib: 1536,
    ...changes,
  };
}

/** These tell what a pass costs for each byte from what it costs however small it is. */
function larger(workload: string, size: number, factor: number, changes: Partial<SuiteEntry> = {}): SuiteEntry {
  return suiteEntry(workload, factor * size, {
    name: `${workload}-${factor}x`,
    passes: 2,
    smallerBudgets: [],
    ...changes,
  });
}

/** Their actions take several seconds, so neither the JIT nor the start of a job weighs in their times. */
function long(workload: string, size: number, factor: number, changes: Partial<SuiteEntry> = {}): SuiteEntry {
  return larger(workload, size, factor, { samples: 3, ampleHeapMib: 2048, ...changes });
}

/** The evidence behind the default cost profile and the scorecard. */
const FULL: readonly SuiteEntry[] = [
  suiteEntry('search-log', 400_000, { otherVariants: [JAVA, UNCOMPRESSED], coldDisk: true }),
  suiteEntry('k-means', 400_000, { otherVariants: [JAVA, UNCOMPRESSED], coldDisk: true }),
  suiteEntry('search-log-csv', 200_000, { family: 'search-log-table' }),
  suiteEntry('search-log-python', 120_000),
  suiteEntry('nested-objects', 80_000, { otherVariants: [JAVA] }),
  suiteEntry('cheap-generation', 1_200_000, { otherVariants: [JAVA, UNCOMPRESSED] }),
  suiteEntry('costly-parse', 200_000),
  suiteEntry('word-count', 80_000),
  suiteEntry('word-count-table', 80_000),
  suiteEntry('word-count-python', 40_000),
  suiteEntry('search-log-parquet', 200_000, { family: 'search-log-table' }),
  suiteEntry('pagerank', 300_000),
  suiteEntry('search-log-slow', 200_000, { family: 'search-log', smallerBudgets: ['tight'] }),
  suiteEntry('skewed-partitions', 200_000, { name: 'two-executors', executors: 2, smallerBudgets: [] }),
  larger('search-log-parquet', 200_000, 10, { family: 'search-log-table' }),
  larger('search-log', 400_000, 10, { ampleHeapMib: 3072 }),
  larger('search-log-python', 120_000, 5),
  larger('word-count-python', 40_000, 5),
  suiteEntry('cheap-generation-table', 3_000_000),
  suiteEntry('cheap-generation-python', 1_000_000),
  long('nested-objects', 80_000, 10),
  long('cheap-generation', 1_200_000, 16),
  long('cheap-generation-python', 1_000_000, 4),
  long('word-count-table', 80_000, 10),
  long('costly-parse', 200_000, 8),
  long('k-means', 400_000, 8, { smallerBudgets: ['tight'] }),
  long('search-log-csv', 200_000, 10, { family: 'search-log-table', smallerBudgets: ['tight'] }),
];

const BRIEF = { samples: 2, smallerBudgets: ['tight'] } as const;

/** One workload for each shape of record and each API. */
const QUICK: readonly SuiteEntry[] = [
  suiteEntry('search-log', 300_000, { ...BRIEF, otherVariants: [JAVA, UNCOMPRESSED] }),
  suiteEntry('k-means', 300_000, { ...BRIEF, coldDisk: true }),
  suiteEntry('cheap-generation', 1_000_000, { ...BRIEF, smallerBudgets: [] }),
  suiteEntry('search-log-csv', 200_000, { ...BRIEF, smallerBudgets: [] }),
  suiteEntry('search-log-python', 100_000, { ...BRIEF, smallerBudgets: [] }),
];

export const SPARK_SUITES = { quick: QUICK, full: FULL } as const;
