import { InputError } from '../../core/errors.js';
import { parseConfPairs } from '../../core/spark/settings.js';
import { localName } from '../../core/spark/storage-level.js';
import type { Twin } from '../../core/spark/twin.js';
import { EmbeddedEngine } from '../../harness/measure/embedded/embedded-engine.js';
import type { Workspace } from '../../harness/measure/matrix/bench.js';
import type { RunSettings, SparkSettings } from '../../harness/measure/results.js';
import { SparkEngine } from '../../harness/spark/bench/spark-engine.js';
import { installSpark } from '../../harness/spark/installation/install.js';
import { findSpark } from '../../harness/spark/installation/installation.js';
import { restoreConf } from '../../harness/spark/launch/user-conf.js';
import { builtInWorkloadPath } from '../../workloads/catalog.js';
import { twinNamed } from '../../workloads/spark/catalog.js';
import type { SparkOptions } from './spark-settings.js';

function findTwin(name: string): Twin {
  const twin = twinNamed(name);
  if (twin === undefined) throw new InputError(`This release has no workload "${name}" for Spark. Start a new run.`);
  const language = twin.api === 'python' ? 'python' : 'scala';
  return { ...twin, hasLevel: (level) => localName(level, language) !== null };
}

/** Runs `work` on Spark, and then removes what it left in the user's folders. */
export async function withSparkEngine<T>(
  settings: RunSettings,
  options: SparkOptions,
  workspace: Workspace,
  work: (engine: SparkEngine) => Promise<T>,
): Promise<T> {
  const conf = restoreConf((settings.spark as SparkSettings).conf, parseConfPairs(options.conf ?? []));
  const installation = await (options.installSpark ? installSpark(workspace) : findSpark());
  const engine = new SparkEngine({ installation, settings, conf, workspace }, findTwin);
  try {
    return await work(engine);
  } finally {
    await engine.close();
  }
}

/** The embedded engine, with the built-in workloads known by name. */
export function openEmbeddedEngine(settings: RunSettings, workspace: Workspace): EmbeddedEngine {
  const code = {
    workloadPath: (workload: string): string => builtInWorkloadPath(workload) ?? workload,
    serializer: (serializer: string): string => serializer,
  };
  return new EmbeddedEngine(code, settings, workspace);
}
