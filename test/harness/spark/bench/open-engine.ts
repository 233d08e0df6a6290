import { withSparkEngine } from '../../../../dist/app/measure/engines.js';
import { readSparkSettings } from '../../../../dist/app/measure/spark-settings.js';
import { emptyRun } from '../../../../dist/harness/measure/matrix/runs.js';
import { withWorkspace } from '../../../../dist/harness/measure/matrix/workspace.js';

// No test looks at speed, and the optimizing compiler takes much of a short JVM's CPU.
process.env.JAVA_TOOL_OPTIONS = `${process.env.JAVA_TOOL_OPTIONS ?? ''} -XX:TieredStopAtLevel=1`;

export const MIB = 2 ** 20;

/** Runs `work` with the Spark engine that these flags describe. */
export function withEngine(flags, work) {
  const settings = readSparkSettings(flags);
  return withWorkspace(
    () => {},
    undefined,
    (workspace) => withSparkEngine(settings, flags, workspace, (engine) => work(engine, workspace, settings)),
  );
}

export function caseOf(level, poolBytes, { executors = 1, serializer = 'java', heapBytes = 1024 * MIB } = {}) {
  return emptyRun('test', level, { name: 'test', poolBytes, heapBytes }, executors, { serializer, compression: 'lz4' });
}

/** The outcomes of many trials in one JVM, by the names that they are given. */
export async function runTrials(engine, code, run, trials, more = {}) {
  const response = await engine.launcher.launch(code, run, { trials: Object.values(trials), ...more });
  if (response.status !== 'ok') throw new Error(response.error);
  return Object.fromEntries(Object.keys(trials).map((name, index) => [name, response.trials[index]]));
}
