import { existsSync, readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { gzipSync } from 'node:zlib';
import { geometricMean } from 'simple-statistics';
import { runCommand } from '../cli/support/exit.js';
import { packagePath } from '../core/package-path.js';
import { AS_WRITTEN } from '../core/spark/cache-plan.js';
import { parseSubmitCommand } from '../core/spark/submit-command.js';
import { agentJar } from '../harness/job/agent/agent-jar.js';
import { agentOptions, withOptions } from '../harness/job/agent/agent-options.js';
import { jobLogFile, readJobLog } from '../harness/job/submit/job-log.js';
import { eventLogSettings } from '../harness/job/submit/job-settings.js';
import { runJob } from '../harness/job/submit/run-job.js';
import { ratioInterval } from '../harness/measure/statistics/index.js';
import { findSpark } from '../harness/spark/installation/installation.js';
import { writeFileAtomic } from '../harness/system/write-atomic.js';
import { stripLog } from '../readers/event-log/strip.js';
import { inWorkspace } from './support/workspace.js';
import { prepareInputs, submitWords, TUNE_CASES } from './tune/cases.js';
import { profiledLogPath } from './tune/plain-log.js';

/*
 * Usage: tune-overhead.js CASE...
 * Times a profiled run against one with only a default event log, once for each word, and adds the pairs to those that
 * are recorded. The first profiled log of a case becomes evidence for the default profile.
 */

const TIMEOUT_MS = 900_000;
const RECORD = packagePath('docs/measurements/tune-overhead.json');

interface Times {
  jobSeconds: number;
  commandSeconds: number;
}

interface Pair {
  name: string;
  plain: Times;
  profiled: Times;
}

async function keepAsEvidence(name: string, directory: string, privateFolders: readonly string[]): Promise<void> {
  const path = profiledLogPath(name);
  if (existsSync(path)) return;
  const log = readFileSync(await jobLogFile(directory), 'utf8');
  await writeFileAtomic(path, gzipSync(stripLog(log, [directory, ...privateFolders]), { level: 9 }));
}

function timed(
  words: string[],
  env: NodeJS.ProcessEnv,
  jar: string | null,
  withLog?: (directory: string) => Promise<void>,
): Promise<Times> {
  return inWorkspace(async ({ directory, signal }) => {
    const settings = { ...eventLogSettings(directory), 'spark.eventLog.logBlockUpdates.enabled': String(jar !== null) };
    const plain = Object.entries(settings).flatMap((pair) => ['--conf', pair.join('=')]);
    const options = jar === null ? plain : agentOptions({ jar, plan: AS_WRITTEN, profiles: true, settings }, {});
    const startMs = performance.now();
    await runJob({
      words: withOptions(parseSubmitCommand(words), options),
      env,
      timeoutMs: TIMEOUT_MS,
      signal,
      folders: [directory],
    });
    const commandSeconds = Math.round(performance.now() - startMs) / 1000;
    await withLog?.(directory);
    return { jobSeconds: ((await readJobLog(directory)).application.workMs as number) / 1000, commandSeconds };
  });
}

await runCommand('tune overhead', async (): Promise<void> => {
  const [spark, folder, jar] = [await findSpark(), await prepareInputs(), await agentJar(console.error)];
  const pairs: Pair[] = existsSync(RECORD) ? JSON.parse(readFileSync(RECORD, 'utf8')) : [];
  const privateFolders = [spark.home, folder, packagePath('benchmarks')];
  for (const name of parseArgs({ allowPositionals: true }).positionals) {
    const chosen = TUNE_CASES.find((each) => each.name === name);
    if (chosen === undefined) throw new Error(`There is no case ${name}.`);
    const words = submitWords(chosen, spark, folder);
    const plain = (): Promise<Times> => timed(words, spark.localEnv, null);
    const profiled = (): Promise<Times> =>
      timed(words, spark.localEnv, jar, (directory) => keepAsEvidence(name, directory, privateFolders));
    if (pairs.length % 2 === 0) pairs.push({ name, plain: await plain(), profiled: await profiled() });
    else pairs.push({ name, profiled: await profiled(), plain: await plain() });
    await writeFileAtomic(RECORD, `${JSON.stringify(pairs, null, 1)}\n`);
  }
  for (const key of ['jobSeconds', 'commandSeconds'] as const) {
    const [plain, profiled] = [pairs.map((pair) => pair.plain[key]), pairs.map((pair) => pair.profiled[key])];
    const { low, high } = ratioInterval(plain, profiled, { paired: true });
    const ratio = geometricMean(profiled) / geometricMean(plain);
    console.log(
      `${key}: ${ratio.toFixed(3)} (95% interval ${low.toFixed(3)} to ${high.toFixed(3)}), ${pairs.length} pairs`,
    );
  }
});
