import { existsSync, mkdirSync, mkdtempSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { packagePath } from '../../core/package-path.js';
import { fileUri } from '../../core/spark/uri.js';
import type { Workspace } from '../../harness/measure/matrix/bench.js';
import { compileJar } from '../../harness/spark/installation/compile-java.js';
import { findSpark } from '../../harness/spark/installation/installation.js';
import { causeFromLog } from '../../harness/spark/launch/log-cause.js';
import { sandboxEnv, writeProperties } from '../../harness/spark/launch/sandbox.js';
import { readMaster } from '../../harness/spark/launch/target-master.js';
import { runProcess } from '../../harness/system/run-process.js';
import { writeFileAtomic } from '../../harness/system/write-atomic.js';
import { findLogs, type LogSource } from '../../readers/event-log/source/index.js';
import { stripLog } from '../../readers/event-log/strip.js';
import { draw, word } from '../../workloads/support/random.js';
import type { LoopJob } from './jobs.js';

const TIMEOUT_MS = 900_000;
const LINES_OF_FILE = { 'few-visits.csv': 20_000, 'visits.csv': 300_000, 'many-visits.csv': 1_200_000 };

function dataFolder({ directory }: Workspace): string {
  const folder = join(directory, 'data');
  if (existsSync(folder)) return folder;
  mkdirSync(folder);
  for (const [file, count] of Object.entries(LINES_OF_FILE)) {
    const line = (_: unknown, index: number): string => {
      const text = (field: number, limit: number): string => word(draw(1, index, field, limit));
      return `${text(0, 500_000)},/${text(1, 200)}/${text(2, 50)},${text(3, 30)} ${text(4, 4000)},${draw(1, index, 5, 2000)}\n`;
    };
    writeFileSync(join(folder, file), Array.from({ length: count }, line).join(''));
  }
  return folder;
}

/** Runs a job with Spark's default event log, and returns that log's path. A stripped copy is saved as `copyPath`. */
export async function runJob(job: LoopJob, isMended: boolean, copyPath: string, workspace: Workspace): Promise<string> {
  const spark = await findSpark();
  const directory = mkdtempSync(join(workspace.directory, 'job-'));
  const logs = mkdtempSync(join(directory, 'logs-'));
  const conf = {
    'spark.master': 'local[2]',
    'spark.app.name': job.name,
    'spark.ui.enabled': 'false',
    'spark.eventLog.enabled': 'true',
    'spark.eventLog.dir': fileUri(logs),
    ...job.conf,
  };
  const program =
    job.entry === 'python'
      ? [packagePath('benchmarks/closed-loop/python_job.py')]
      : [
          '--class',
          'loop.Job',
          await compileJar(spark, [packagePath('benchmarks/closed-loop/java')], workspace.signal),
        ];
  const values = [job.entry, dataFolder(workspace), String(isMended), job.levels.join(',')];
  const { ending, output } = await runProcess({
    holdsInputOpen: true,
    words: [spark.submit, '--properties-file', writeProperties(spark, conf, directory), ...program, ...values],
    cwd: directory,
    env: sandboxEnv(spark, readMaster(conf['spark.master']), directory),
    timeoutMs: TIMEOUT_MS,
    signal: workspace.signal,
  });
  if (ending !== 0) throw new Error(`${job.name} failed: ${causeFromLog(output).message}`);
  const path = join(logs, readdirSync(logs).find((name: string): boolean => !name.startsWith('.')) as string);
  const text = await buffer(((await findLogs(path))[0] as LogSource).open((): void => {}));
  const folders = [dataFolder(workspace), workspace.directory, packagePath('benchmarks/closed-loop'), spark.home];
  await writeFileAtomic(copyPath, gzipSync(stripLog(text.toString(), folders)));
  return path;
}
