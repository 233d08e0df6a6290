import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { makeCacheFolder } from '../../../../harness/spark/installation/cache-directory.js';
import { compileJar } from '../../../../harness/spark/installation/compile-java.js';
import { findSpark } from '../../../../harness/spark/installation/installation.js';
import { runTool } from '../../../../harness/system/run-tool.js';
import { storageBench } from '../../../support/processes.js';
import { scratchDirectory } from '../../../support/scratch.js';

const here = (name) => join(import.meta.dirname, name);
const namesIn = (file, pattern) => [...readFileSync(here(file), 'utf8').matchAll(pattern)].map(([, name]) => name);
const conf = (...settings) => settings.flatMap((setting) => ['--conf', setting]);

/** A name that begins with "needs" is a job whose results depend on its cache. "plain" is one whose results do not. */
export const CASES = {
  python: namesIn('cases.py', /^def ((?:needs|plain)_\w+)/gm),
  java: namesIn('java/Cases.java', /static Object (\w+)\(/g),
  sql: readdirSync(here('sql')).map((file) => file.replace('.sql', '')),
};

/** Delta Lake has no build for the newest Spark, so its cases run on 3.5. */
async function sparkFor(names) {
  if (!names.join().includes('delta')) return findSpark();
  const folder = makeCacheFolder(process.env, 'pyspark-3.5.10');
  if (!existsSync(join(folder, 'pyspark')))
    await runTool(['python3', '-m', 'pip', 'install', '--target', folder, 'pyspark==3.5.10']);
  return findSpark({ ...process.env, SPARK_HOME: join(folder, 'pyspark') });
}

async function deltaOptions(spark) {
  const version = '3.3.3';
  const folder = makeCacheFolder(spark.env, 'delta');
  const jars = [];
  for (const name of ['delta-spark_2.12', 'delta-storage']) {
    jars.push(join(folder, `${name}-${version}.jar`));
    if (existsSync(jars.at(-1))) continue;
    const copy = ['dependency:copy', `-Dartifact=io.delta:${name}:${version}`, `-DoutputDirectory=${folder}`];
    const { succeeded, output } = await runTool(['mvn', '--batch-mode', '--quiet', ...copy], { cwd: folder });
    if (!succeeded) throw new Error(output);
  }
  return [
    ...['--jars', jars.join()],
    ...conf(
      'spark.sql.extensions=io.delta.sql.DeltaSparkSessionExtension',
      'spark.databricks.delta.snapshotPartitions=1',
    ),
    ...conf('spark.sql.catalog.spark_catalog=org.apache.spark.sql.delta.catalog.DeltaCatalog'),
  ];
}

async function application(spark, language, names) {
  if (language === 'java') return ['--class', 'Cases', await compileJar(spark, [here('java')]), ...names];
  const sqlShell = ['--class', 'org.apache.spark.sql.hive.thriftserver.SparkSQLCLIDriver', 'spark-internal'];
  if (language === 'sql') return [...sqlShell, '-f', here(`sql/${names[0]}.sql`)];
  return [...(names.join().includes('delta') ? await deltaOptions(spark) : []), here('cases.py'), ...names];
}

/** Runs a command of ours on these cases, in a new folder. */
export async function runCases(own, language, names) {
  const [cwd, spark] = [scratchDirectory(), await sparkFor(names)];
  const settings = conf('spark.ui.enabled=false', 'spark.sql.shuffle.partitions=4');
  const job = [spark.submit, '--master', 'local[2]', ...settings, ...(await application(spark, language, names))];
  const named = language === 'sql' && own[0] === 'tune' ? ['--language', 'scala'] : [];
  const { status, stderr } = await storageBench([...own, ...named, '--', ...job], { cwd, env: spark.localEnv });
  if (status !== 0)
    throw new Error(
      stderr.slice(-3000) +
        (existsSync(join(cwd, 'out/failed-run.log'))
          ? readFileSync(join(cwd, 'out/failed-run.log'), 'utf8').slice(-3000)
          : ''),
    );
  const read = (...path) => readFileSync(join(cwd, ...path), 'utf8');
  const parts = statSync(join(cwd, 'result')).isFile()
    ? ['']
    : readdirSync(join(cwd, 'result')).filter((name) => name.startsWith('part'));
  return { result: parts.map((part) => read('result', part)).join(''), read };
}

/** The sites of the job's own lines, after one run of `tune`. */
export async function checkedSites(language, names) {
  const { result, read } = await runCases(
    ['tune', '--yes', '--runs', '1', '--check-budget', '3min', '--out', 'out'],
    language,
    names,
  );
  const { sites, notes } = JSON.parse(read('out/tune.json'));
  const own = sites.filter(({ library }) => library === null);
  // Writables cannot be serialized. The job may end before a record is sampled, so only some runs find that out.
  const expected = `The records at ${own[names.indexOf('needsWritables')]?.id} cannot be serialized`;
  return { result, notes: notes.filter((note) => !note.startsWith(expected)), sites: own };
}
