import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../core/package-path.js';
import { makeCacheFolder } from '../../harness/spark/installation/cache-directory.js';
import type { SparkInstallation } from '../../harness/spark/installation/installation.js';
import { lastLines, runTool } from '../../harness/system/run-tool.js';

/** A job whose caching is Spark's, MLlib's or GraphX's own, or the usual way to cache TPC-DS, at one memory size. */
export interface TuneCase {
  readonly name: string;
  /** A file in `jobs`, or a path within Spark's own examples. */
  readonly script: string;
  readonly options: readonly string[];
}

function local(script: string, heap: string, ...more: string[]): TuneCase {
  return {
    name: `${script.replace(/.*\//, '')}-${heap}`,
    script,
    options: ['--master', 'local[2]', '--driver-memory', heap, ...more],
  };
}

function onExecutors(script: string, heapMib: number): TuneCase {
  const options = ['--master', `local-cluster[2,1,${heapMib}]`, '--conf', `spark.executor.memory=${heapMib}m`];
  return { name: `${script}-2x${heapMib}m`, script, options };
}

export const TUNE_CASES: readonly TuneCase[] = [
  local('tpcds', '2g'),
  local('graphx_pagerank', '2g'),
  local('graphx_pagerank', '1g'),
  local('kmeans', '700m'),
  local('als', '2g'),
  local('tpcds', '800m'),
  local('kmeans', '2g'),
  local('als', '480m', '--conf', 'spark.memory.fraction=0.2'),
  onExecutors('forest', 1536),
  onExecutors('forest', 512),
  local('examples/pagerank', '2g'),
  local('examples/pagerank', '480m', '--conf', 'spark.memory.fraction=0.01'),
  local('pickled_objects', '2g'),
  local('unread_udf', '2g'),
];

/** Installs the Python packages and writes the inputs, once. Returns the folder that holds both. */
export async function prepareInputs(): Promise<string> {
  const folder = makeCacheFolder(process.env, 'tune-benchmark');
  const [python, data] = [join(folder, 'venv/bin/python'), join(folder, 'data')];
  if (existsSync(join(data, 'complete'))) return folder;
  mkdirSync(data, { recursive: true });
  for (const command of [
    ['python3', '-m', 'venv', join(folder, 'venv')],
    [python, '-m', 'pip', 'install', '-r', packagePath('benchmarks/tune/requirements.txt')],
    [python, packagePath('benchmarks/tune/make_data.py'), data],
  ]) {
    const result = await runTool(command);
    if (!result.succeeded) throw new Error(`The inputs could not be made:\n${lastLines(result)}`);
  }
  writeFileSync(join(data, 'complete'), '');
  return folder;
}

export function submitWords({ script, options }: TuneCase, spark: SparkInstallation, folder: string): string[] {
  const data = join(folder, 'data');
  const application = script.startsWith('examples/')
    ? [join(spark.home, 'examples/src/main/python/pagerank.py'), join(data, 'links.txt'), '10']
    : [packagePath(`benchmarks/tune/jobs/${script}.py`), data];
  const settings = [
    'spark.sql.shuffle.partitions=8',
    'spark.ui.enabled=false',
    `spark.pyspark.python=${join(folder, 'venv/bin/python')}`,
  ];
  return [spark.submit, ...options, ...settings.flatMap((setting) => ['--conf', setting]), ...application];
}
