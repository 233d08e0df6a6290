import { existsSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import type { Options } from 'yargs';
import { samplesTo } from '../../app/operation.js';
import { InputError } from '../../core/errors.js';
import { EmbeddedEngine } from '../../harness/measure/embedded/embedded-engine.js';
import { SAMPLE_MAIN } from '../../harness/measure/embedded/sample-process.js';
import type { Engine, Workspace } from '../../harness/measure/matrix/bench.js';
import { withWorkspace } from '../../harness/measure/matrix/workspace.js';
import type { RunSettings } from '../../harness/measure/results.js';
import { RESULTS_FILE_NAME, writeResults } from '../../harness/measure/results-file.js';
import { measurePair, type ResultsPair } from '../../harness/measure/versions/measure-pair.js';
import { prepareVersions, type Version } from '../../harness/measure/versions/prepare-versions.js';
import { interruptibly, say } from '../support/progress.js';
import { valued } from '../support/strict-flags.js';
import { MATRIX_FLAGS, type MatrixFlags } from './matrix-flags.js';
import { readSettings } from './read-settings.js';

const VERSIONS = 'Measuring two versions:';

export const VERSION_FLAGS = {
  base: valued(VERSIONS, 'Build this git ref and the working tree, and measure them in turns'),
  build: {
    ...valued(VERSIONS, 'A command that builds a version, split at spaces; may be repeated (default: npm)'),
    array: true,
  },
  out: valued(VERSIONS, 'Keep both results in this folder'),
  ...MATRIX_FLAGS,
} satisfies Record<string, Options>;

export type VersionFlags = MatrixFlags & { base?: string; build?: string[]; out?: string };

/** Few cases and many samples: each case more widens every interval. */
const GATE_DEFAULTS: MatrixFlags = { levels: ['MEMORY_ONLY_SER'], memory: ['ample'], samples: '60' };

function engineOf(label: string, version: Version, settings: RunSettings, workspace: Workspace): Engine {
  const sampleMain = join(version.packageRoot, SAMPLE_MAIN);
  if (!existsSync(sampleMain))
    throw new InputError(`${label} has no ${SAMPLE_MAIN} after its build. Check --base and --build.`);
  const code = {
    sampleMain,
    workloadPath: (workload: string): string =>
      isAbsolute(workload) ? version.locate(workload) : join(version.packageRoot, 'dist/workloads', `${workload}.js`),
    serializer: (serializer: string): string => (isAbsolute(serializer) ? version.locate(serializer) : serializer),
  };
  return new EmbeddedEngine(code, settings, workspace);
}

export async function measureVersions(baseRef: string, flags: VersionFlags): Promise<ResultsPair> {
  const settings = readSettings(flags, { defaults: GATE_DEFAULTS, modulesMustExist: false });
  const buildCommands = flags.build?.map((command: string): string[] => command.trim().split(/\s+/));
  const afterSample = async (pair: ResultsPair): Promise<void> => {
    if (flags.out === undefined) return;
    for (const side of ['base', 'head'] as const)
      await writeResults(join(flags.out, side, RESULTS_FILE_NAME), pair[side]);
  };
  return interruptibly((options) =>
    withWorkspace(say, options.signal, async (workspace: Workspace): Promise<ResultsPair> => {
      const versions = await prepareVersions(baseRef, buildCommands, workspace);
      const base = engineOf('BASE', versions.base, settings, workspace);
      const head = engineOf('HEAD', versions.head, settings, workspace);
      return measurePair({ base, head, settings, onProgress: samplesTo(options), afterSample });
    }),
  );
}
