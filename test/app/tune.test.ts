import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { readPlan, renderTuningText, tuneJob } from '../../dist/index.js';
import { SITE, SUBMIT } from '../support/fake-job.js';
import { ROOT } from '../support/processes.js';
import { scratchDirectory } from '../support/scratch.js';

function inScratch() {
  const [before, cwd] = [process.cwd(), scratchDirectory()];
  process.chdir(cwd);
  onTestFinished(() => process.chdir(before));
  return { cwd, command: [SUBMIT, '--master', 'local[2]', '--class', 'SlowSource', 'job.jar'], out: join(cwd, 'out') };
}

it('tunes a job through the library alone, is cancelled, and resumes', async () => {
  const { command, out } = inScratch();
  const [controller, reason] = [new AbortController(), new Error('Enough')];
  const onProgress = ({ text = '' }) => text.startsWith('Run 4') && controller.abort(reason);
  await expect(tuneJob({ command, out, signal: controller.signal, onProgress })).rejects.toBe(reason);
  const saved = JSON.parse(readFileSync(join(out, 'tune.json'), 'utf8'));
  expect(saved).toMatchObject({ complete: false, runsUsed: 3 });

  const tuning = await tuneJob({ command, out, resume: true });
  expect(tuning).toMatchObject({ complete: true, verdict: 'change', recommendation: { changes: [{ site: SITE }] } });
  expect(tuning.runs.slice(0, 3)).toEqual(saved.runs);
  expect(Object.keys((await readPlan(join(out, 'plan.json'))).sites)).toEqual([SITE]);
});

it('runs nothing that its caller does not confirm', async () => {
  const { command, out } = inScratch();
  await expect(tuneJob({ command, out, confirm: async () => false })).rejects.toThrow('Nothing was run');
  process.env.FAKE_SPARK = JSON.stringify({ always: { commands: [{ mode: 'Append', path: 'file:/history' }] } });
  onTestFinished(() => void delete process.env.FAKE_SPARK);
  expect(await tuneJob({ command, out })).toMatchObject({ verdict: 'not-measured', runsUsed: 1 });
  const asked = [];
  expect(await tuneJob({ command, out, resume: true, confirm: async (step) => asked.push(step) > 0 })).toMatchObject({
    verdict: 'change',
  });
  expect(asked).toEqual(['start', 'repeat-writes']);
});

it('resumes a tuning that release 5f6ae84 left in the middle of a pair, and opens its other files', async () => {
  const { cwd, out } = inScratch();
  cpSync(join(ROOT, 'test/released/fixtures/5f6ae84/tuning'), out, { recursive: true });
  // The tuning knows its command by the words, so they must not hold the path of this checkout.
  cpSync(join(SUBMIT, '..'), join(cwd, 'bin'), { recursive: true });
  const released = JSON.parse(readFileSync(join(out, 'tune.json'), 'utf8'));
  expect(renderTuningText(released)).toContain('Worth measuring');
  expect((await readPlan(join(out, 'promising-plan.json'))).sites).toEqual(released.mostPromising.plan.sites);
  const tuning = await tuneJob({
    command: ['bin/spark-submit', '--class', 'SlowSource', 'job.jar'],
    out,
    resume: true,
  });
  expect(tuning).toMatchObject({ verdict: 'change', runsUsed: 8, recommendation: { pairs: 3 } });
  expect(tuning.runs.slice(0, 5)).toMatchObject(released.runs);
  expect(tuning.sites).toMatchObject(released.sites);
});
