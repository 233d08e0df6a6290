import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { sweepFolder } from '../../support/sweep.js';

const SUBMIT = fileURLToPath(new URL('../../harness/job/sweep/fixtures/spark-submit', import.meta.url));
const LEVELS = ['--levels', 'NONE,MEMORY_ONLY_SER,MEMORY_AND_DISK_SER'];
const ONCE = [...LEVELS, '--samples', '1', '--yes'];
const JOB = ['job.py', '{level}'];

function fakeSpark() {
  const folder = sweepFolder();
  const start = (flags, job = JOB, behaviour = {}) =>
    folder.start(['sweep', ...flags, '--', SUBMIT, ...job], {
      FAKE_SPARK: JSON.stringify(behaviour),
      SPARK_CONF_DIR: folder.cwd,
    });
  return {
    ...folder,
    start,
    sweep: (...args) => start(...args).ended,
  };
}

/** A killed process stays listed until something reaps it. */
function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return !existsSync('/proc') || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

describe('a sweep', () => {
  it('ranks the levels, and gives the line to paste in the terminal and the report', async () => {
    const spark = fakeSpark();
    const levels = ['--levels', 'MEMORY_ONLY_SER,MEMORY_AND_DISK_SER'];
    const { code, stdout, stderr } = await spark.sweep([...levels, '--samples', '2', '--yes']);
    expect(code).toBe(0);
    expect(stderr).toContain('The job will run 4 times.');
    expect(spark.calls()).toHaveLength(4);
    const [fastest] = spark.results().runs.sort((a, b) => a.samples[0].totalMs - b.samples[0].totalMs);
    const line = `rdd.persist(StorageLevel.${fastest.level.replace('_SER', '')})`;
    expect(stdout).toContain(line);
    expect(spark.read('storage-bench-results/report.md')).toContain(line);
    expect((await spark.run(['report', 'storage-bench-results'])).stdout).toBe(stdout);
    const gate = await spark.run(['compare', 'storage-bench-results', 'storage-bench-results']);
    expect(gate).toMatchObject({ code: 0, stdout: expect.stringMatching(/unchanged/i) });
  });

  it("spells the level for PySpark, keeps other words as typed, and overrides the user's event log", async () => {
    const spark = fakeSpark();
    const own = ['--conf', 'spark.eventLog.enabled=false', '--conf=spark.my.level={level}'];
    const words = ['--level={level}', '007', '$(touch x); *', '--yes=1', '--', '-4'];
    await spark.sweep(['--levels', 'MEMORY_ONLY_SER', '--samples', '1', '-y'], [...own, 'job.py', ...words]);
    const [{ args, level }] = spark.calls();
    expect(level).toBe('MEMORY_ONLY');
    expect(args).toContain('--conf=spark.my.level=MEMORY_ONLY');
    expect(args.slice(-7)).toEqual(['job.py', '--level=MEMORY_ONLY', ...words.slice(1)]);
    expect(args.findLast((arg) => arg.startsWith('spark.eventLog.enabled'))).toBe('spark.eventLog.enabled=true');
    expect(existsSync(args.find((arg) => arg.startsWith('spark.eventLog.dir')).split('file://')[1])).toBe(false);
  });

  it('crowns nothing when the job ignores its level, NONE included', async () => {
    const spark = fakeSpark();
    const always = { log: 'memory-only' };
    const { code, stdout } = await spark.sweep(ONCE, JOB, { NONE: always, MEMORY_AND_DISK: always });
    expect(code).toBe(3);
    expect(spark.runAt('MEMORY_AND_DISK_SER').error).toContain('it persisted only at MEMORY_ONLY');
    expect(spark.runAt('NONE').error).toContain('did not use the level');
    expect(stdout).toContain('LEVEL NOT USED');
    expect(stdout).toContain('There is no winner');
    expect(stdout).not.toContain('persist(StorageLevel');
  });

  it('records out of memory and a time-out as results, and tries neither again', async () => {
    const spark = fakeSpark();
    const flags = ['--levels', 'MEMORY_ONLY_SER', '--samples', '2', '--yes'];
    const output = 'java.lang.OutOfMemoryError: Java heap space\n';
    expect((await spark.sweep(flags, JOB, { MEMORY_ONLY: { output, exitCode: 1 } })).code).toBe(0);
    expect(spark.runAt('MEMORY_ONLY_SER').status).toBe('out-of-memory');
    expect(spark.calls()).toHaveLength(1);
    expect((await spark.sweep([...flags, '--timeout', '1s'], JOB, { MEMORY_ONLY: { hang: true } })).code).toBe(0);
    expect(spark.runAt('MEMORY_ONLY_SER').status).toBe('timeout');
  });

  it('shows the cause of a failure, and no secret', async () => {
    const spark = fakeSpark();
    writeFileSync(join(spark.cwd, 'spark-defaults.conf'), 'spark.db.password from-defaults\n');
    const secrets = ['from-conf', 'from-argument', 'from-defaults'];
    const job = ['--conf', 'spark.hadoop.fs.s3a.secret.key=from-conf', ...JOB, 'from-argument'];
    const output = `${'INFO noise\n'.repeat(500)}ValueError: refused ${secrets.join(' ')}\n`;
    const { code, stdout, stderr } = await spark.sweep(ONCE, job, { NONE: { output, exitCode: 1 } });
    expect(code).toBe(3);
    expect(stdout).toContain('ValueError (exit code 1)');
    const log = spark.read('storage-bench-results/failed-run.log');
    expect(log).toContain('ValueError: refused <hidden> <hidden> <hidden>');
    const saved = ['results.json', 'report.md', 'samples.csv'].map((name) =>
      spark.read(`storage-bench-results/${name}`),
    );
    expect([stdout, stderr, ...saved].join()).not.toMatch(new RegExp([...secrets, 'INFO'].join('|')));
  });

  it('says so when the job wrote no event log', async () => {
    const { stdout } = await fakeSpark().sweep(ONCE, JOB, { NONE: { log: null } });
    expect(stdout).toContain('NONE: failed. The job wrote no event log.');
  });

  it('keeps only the time of a run in which Spark dropped events', async () => {
    const spark = fakeSpark();
    await spark.sweep(ONCE, JOB, { MEMORY_ONLY: { output: 'ERROR Dropping event from queue eventLog.\n' } });
    const [sample] = spark.runAt('MEMORY_ONLY_SER').samples;
    expect(sample).toMatchObject({ totalMs: expect.any(Number), memoryBytes: null, recomputedPartitions: null });
  });

  it('stops the job on Ctrl-C, keeps its samples, and resumes only the same command', async () => {
    const spark = fakeSpark();
    await spark.sweep(ONCE);
    const last = spark.calls().at(-1).level;
    const { child, ended } = spark.start(ONCE, JOB, { [last]: { hang: true } });
    await expect.poll(() => spark.calls().at(-1).pids, { timeout: 120_000 }).toBeDefined();
    child.kill('SIGINT');
    expect(await ended).toMatchObject({ code: 3, stdout: expect.stringContaining('INCOMPLETE SWEEP') });
    await expect.poll(() => spark.calls().at(-1).pids.filter(isRunning), { timeout: 60_000 }).toEqual([]);

    const other = await spark.sweep(['--resume', '--yes', '--samples', '2'], [...JOB, 'more']);
    expect(other.stderr).toContain('another --samples, spark-submit command');
    expect((await spark.sweep(['--resume', '--yes'])).stderr).toContain('The job will run 1 time.');
    expect(spark.calls()).toHaveLength(7);
    expect(spark.results().complete).toBe(true);
    expect(spark.results().runs.map((run) => run.samples.length)).toEqual([1, 1, 1]);
  });

  it('takes the log of a remote driver from --event-log-dir, and leaves that folder as it was', async () => {
    const spark = fakeSpark();
    mkdirSync(join(spark.cwd, 'shared logs'));
    const { code } = await spark.sweep([...ONCE, '--event-log-dir', 'shared logs'], ['--deploy-mode=cluster', ...JOB]);
    expect(code).toBe(0);
    const [{ args, level }] = spark.calls();
    expect(args).toContain(`spark.yarn.appMasterEnv.STORAGE_LEVEL=${level}`);
    expect(args.join()).toContain('/shared%20logs/');
    expect(readdirSync(join(spark.cwd, 'shared logs'))).toEqual([]);
  });

  it.each([
    ['no terminal and no --yes', [], JOB, 'Add --yes'],
    ['cluster deploy mode', ['-y'], ['-c', 'spark.submit.deployMode=cluster', ...JOB], '--event-log-dir'],
    ['a level that PySpark lacks', ['-y', '--levels', 'MEMORY_ONLY'], JOB, 'PySpark lacks it'],
    ['OFF_HEAP with no pool', ['-y', '--levels', 'OFF_HEAP'], JOB, 'spark.memory.offHeap.size'],
    ['copies in local mode', ['-y', '--levels', 'DISK_ONLY_2'], ['--master', 'local[2]', ...JOB], 'one executor'],
    ['no application', ['-y'], ['--master', 'local'], 'names no jar or script'],
    ['an unknown language', ['-y'], ['job.R'], '--language'],
  ])('runs nothing with %s', async (_, flags, job, message) => {
    const spark = fakeSpark();
    expect(await spark.sweep(flags, job)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
    expect(spark.calls()).toEqual([]);
  });
});
