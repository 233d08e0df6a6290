import { openEmbeddedEngine } from '../../dist/app/measure/engines.js';
import { readSettings } from '../../dist/app/measure/read-settings.js';
import { withWorkspace } from '../../dist/harness/measure/matrix/workspace.js';

/** One sample of each case that `storage-bench run` would measure with these flags. */
export function takeSamples(flags, cpuProfilePrefix) {
  const settings = readSettings(flags);
  return withWorkspace(String, undefined, async (workspace) => {
    const bench = await openEmbeddedEngine(settings, workspace).open(settings.workloads[0]);
    const outcomes = [];
    for (const run of (await bench.listRuns()).runs)
      outcomes.push({ run, ...(await bench.sample(run, cpuProfilePrefix)) });
    return outcomes;
  });
}

export async function takeSample(flags, cpuProfilePrefix) {
  const [outcome] = await takeSamples(flags, cpuProfilePrefix);
  if (outcome.status !== 'ok') throw new Error(outcome.error);
  return outcome;
}
