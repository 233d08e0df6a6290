import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Workspace } from '../../harness/measure/matrix/bench.js';
import { type Measurement, measure, resume } from '../../harness/measure/matrix/measure.js';
import type { Results } from '../../harness/measure/results.js';
import { readResults, writeResults } from '../../harness/measure/results-file.js';
import { openEmbeddedEngine } from '../measure/engines.js';
import { readSettings } from '../measure/read-settings.js';

/** Records of each workload: flat records, numeric arrays and nested objects. */
export const EMBEDDED_SUITE: Readonly<Record<string, number>> = {
  'search-log': 30_000,
  'k-means': 30_000,
  'nested-objects': 8000,
};

const MATRIX = { levels: ['NONE,MEMORY_ONLY,MEMORY_ONLY_SER,DISK_ONLY'], passes: '3', partitions: '8' };
const PRESETS = { quick: { samples: '1' }, full: { samples: '5' } } as const;

export async function measureEmbeddedSuite(
  { preset, out, resumes }: { preset: keyof typeof PRESETS; out: string; resumes: boolean },
  workspace: Workspace,
  onProgress: Measurement['onProgress'],
): Promise<Results[]> {
  const measured: Results[] = [];
  for (const [workload, size] of Object.entries(EMBEDDED_SUITE)) {
    const path = join(out, `${workload}.json`);
    const begun = resumes && existsSync(path) ? await readResults(path) : undefined;
    const options = { ...MATRIX, ...PRESETS[preset], memory: ['ample,tight'], workload: [workload], size };
    const settings = begun?.settings ?? readSettings(options);
    const engine = openEmbeddedEngine(settings, workspace);
    const measurement = {
      // The model takes its rates from whole passes, so the microbenchmarks are left out.
      engine: { name: engine.name, open: engine.open.bind(engine) },
      settings,
      workspace,
      outDirectory: out,
      save: (results: Results): Promise<void> => writeResults(path, results),
      onProgress,
    };
    measured.push(begun?.complete ? begun : await (begun ? resume(begun, measurement) : measure(measurement)));
  }
  return measured;
}
