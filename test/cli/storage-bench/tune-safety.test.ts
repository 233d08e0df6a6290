import { appendFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { JOB, OUT, project, SITE } from '../../support/fake-job.js';
import { isRunning, PATIENTLY } from '../../support/processes.js';
import { writeInto } from '../../support/scratch.js';

const removes = ({ args }) => args.some((word) => word.includes('=NONE'));
const writing = (...modes) => ({ commands: modes.map((mode) => ({ mode, path: 'file:/out/sales/day=PRIVATE' })) });

describe('a cache that only costs time', () => {
  const job = (hashes?) => ({ always: { onlyStores: true, hashes } });

  it('is removed where it has the same records when computed again', async () => {
    const { tune, json } = project();
    expect((await tune(job(['a', 'a']))).stdout).toMatch(/^Remove the cache.*Safe +Computing the dataset again/s);
    expect(json('tune.json').sites[0].safety).toBe('safe');
  });

  it('is never removed where the records differ, even if the user vouches for it, and apply warns', async () => {
    const { tune, json, calls, run, cwd } = project();
    const { stdout } = await tune(job(['a', 'b']), '--vouch', SITE);
    expect(stdout).toMatch(/Do not remove the cache at SlowSource.java:17.*--vouch does not apply/s);
    expect([json('tune.json').sites[0].safety, calls().filter(removes)]).toEqual(['unsafe', []]);
    writeInto(cwd, 'own.json', JSON.stringify({ sites: { [SITE]: 'NONE' } }));
    expect((await run(['apply', 'own.json', ...JOB])).stderr).toContain(`NONE at ${SITE} to be unsafe`);
    const sweep = ['sweep', '--yes', '--site', SITE, '--levels', 'NONE', '--samples', '1'];
    expect((await run([...sweep, ...JOB])).stderr).toContain(`NONE at ${SITE} to be unsafe`);
  });

  it('is not tried without evidence, until the user vouches for it', async () => {
    const { tune, json, calls } = project();
    const slower = { ...job(), plan: { seconds: 14 } };
    expect((await tune(slower)).stdout).toMatch(
      /Not tried: removing.*Saves +about.*Check\s+that.*--vouch\s+SlowSource.java:17/s,
    );
    expect(json('tune.json').verdict).not.toBe('keep');
    expect(calls().filter(removes)).toEqual([]);
    expect((await tune(job(), '--resume', '--runs', '20', '--vouch', SITE)).stdout).toMatch(
      /^Remove the cache.*you vouched/s,
    );
  });
});

describe('running a job again', () => {
  it('shows what it wrote before the second run, and no value of a partition', async () => {
    const { tune, read } = project();
    const { stdout, stderr } = await tune({ always: writing('Overwrite', 'Append') });
    expect(stderr).toMatch(/sales \(overwrite\): Each rerun replaces it\.\nRun 2/);
    expect(stdout + stderr + read(`${OUT}/tune.json`) + read(`${OUT}/report.md`)).not.toContain('PRIVATE');
  });

  it.each([
    ['Append', [], 'would grow', false],
    ['Append', ['--runs', '4'], 'would grow', true],
    ['ErrorIfExists', ['--runs', '4'], 'would fail', false],
    ['Ignore', ['--runs', '4'], 'would skip', false],
  ])('that writes in the mode %s, with --yes and %j', async (mode, flags, effect, runsAgain) => {
    const { tune, json, calls } = project();
    expect(await tune({ always: writing(mode) }, ...flags)).toMatchObject({
      code: 0,
      stderr: expect.stringContaining(effect),
    });
    expect(calls().length > 1).toBe(runsAgain);
    if (!runsAgain)
      expect(json('tune.json')).toMatchObject({
        verdict: 'not-measured',
        verdictReason: expect.stringContaining('--reset'),
      });
  });

  it('goes on with --reset, which runs before each rerun and stops the tuning if it fails', async () => {
    const { tune, json, calls, read, cwd } = project();
    const job = { always: writing('ErrorIfExists') };
    await tune(job);
    expect(await tune(job, '--resume', '--reset', 'false')).toMatchObject({
      code: 3,
      stderr: expect.stringContaining('--reset failed'),
    });
    expect(calls()).toHaveLength(1);
    writeInto(cwd, 'note it.js', "require('fs').appendFileSync('resets', 'x')");
    await tune(job, '--resume', '--reset', `true && "${process.execPath}" 'note it.js'`);
    expect([json('tune.json').verdict, read('resets').length]).toEqual(['change', calls().length - 1]);
  });

  it('does not blame a plan, or say "keep", where the job fails on any second run', async () => {
    const { tune, json, read, cwd } = project();
    const failing = {
      exitCode: 1,
      output: "java.lang.NumberFormatException: [CAST_INVALID_INPUT] The value 'PRIVATE'",
    };
    const { stdout, stderr } = await tune({ call2: failing, call3: failing });
    expect(json('tune.json')).toMatchObject({ verdict: 'not-measured', runsUsed: 3 });
    expect(stdout).toMatch(
      /did not work again as written.*NumberFormatException\s+\[CAST_INVALID_INPUT\].*may be\s+incomplete/s,
    );
    expect(stdout + stderr + read(`${OUT}/tune.json`) + read(`${OUT}/report.md`)).not.toContain('PRIVATE');
    expect([read(`${OUT}/failed-run.log`), statSync(join(cwd, OUT, 'failed-run.log')).mode & 0o77]).toEqual([
      failing.output,
      0,
    ]);
  });

  it('makes a run as written again that fails by chance, and still verifies the plan', async () => {
    const { tune, json } = project();
    await tune({ call3: { exitCode: 1 } });
    const { runs, recommendation } = json('tune.json');
    expect([runs[2].plan.sites, runs[2].status, recommendation.verified]).toEqual([{}, 'failed', true]);
  });

  it('waits for a slow trial of a job that writes', async () => {
    const { tune, json } = project();
    await tune({ always: writing('Overwrite'), call2: { sleepMs: 9000 } }, '--runs', '3');
    expect(json('tune.json').runs[1].status).toBe('ok');
  });

  it('names the outputs after a timeout of the first run', async () => {
    const { tune } = project();
    expect(await tune({ always: { ...writing('Append'), hang: true } }, '--timeout', '3s')).toMatchObject({
      code: 3,
      stderr: expect.stringMatching(/incomplete or empty: sales\. To restore them, put the data back/),
    });
  });

  it('refuses a second command in its folder, and stops the job when it is killed', async () => {
    const { start, fake, tune, json, calls, cwd } = project();
    const { child, ended } = start(['tune', '--yes', ...JOB], fake({ call2: { hang: true } }));
    await vi.waitFor(() => expect(calls()).toHaveLength(2), PATIENTLY);
    expect(await tune({}, '--resume')).toMatchObject({ code: 2, stderr: expect.stringContaining('is still using') });
    child.kill('SIGKILL');
    await ended;
    await vi.waitFor(() => expect(calls()[1].pids.filter(isRunning)).toEqual([]), PATIENTLY);
    appendFileSync(join(cwd, OUT, 'tune-journal.jsonl'), '{"event":"fini');
    expect((await tune({}, '--resume')).stderr).toContain('The last run was stopped midway');
    expect((await tune({}, '--resume')).code).toBe(0);
    expect(json('tune.json').verdict).toBe('change');
  });
});

it('applies a plan of 5,000 sites, and explains a command that is too long', async () => {
  const { run, calls, cwd } = project();
  const sites = Object.fromEntries(
    Array.from({ length: 5000 }, (_, line) => [`städte/job.py:${line}`, 'MEMORY_AND_DISK_SER']),
  );
  writeInto(cwd, 'plan.json', JSON.stringify({ sites }));
  expect((await run(['apply', 'plan.json', ...JOB])).code).toBe(0);
  expect(calls()).toHaveLength(1);
  writeInto(cwd, 'long.json', JSON.stringify({ conf: { 'spark.long': 'x'.repeat(200_000) } }));
  expect(await run(['apply', 'long.json', ...JOB])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('too long'),
  });
});
