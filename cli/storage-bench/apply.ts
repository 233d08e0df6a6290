import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Argv, Options } from 'yargs';
import { DEFAULT_OUT } from '../../app/measure/save-run.js';
import { InputError } from '../../core/errors.js';
import { HIDDEN, hideCredentials } from '../../core/secret-text.js';
import { AS_WRITTEN } from '../../core/spark/cache-plan.js';
import { parseMasterUrl } from '../../core/spark/master.js';
import type { SparkConf } from '../../core/spark/settings.js';
import { parseSubmitCommand } from '../../core/spark/submit-command.js';
import { AGENT_JAR_NAME, agentJar } from '../../harness/job/agent/agent-jar.js';
import { agentOptions, withOptions } from '../../harness/job/agent/agent-options.js';
import { runInForeground } from '../../harness/job/submit/run-job.js';
import { writeFileAtomic } from '../../harness/system/write-atomic.js';
import { readPlan } from '../../readers/plan.js';
import { shellWord } from '../../reports/text/terminal-text.js';
import { say } from '../support/progress.js';
import { valued } from '../support/strict-flags.js';
import { refuseSparkConnect, withProgramFound } from './open-job.js';
import { submittedConf } from './sweep-conf.js';

const AGENT = 'The agent:';
const DRIVER_JAR = valued(AGENT, 'For cluster deploy mode outside YARN: where the driver has a copy of the jar');

const AGENT_FLAGS = {
  out: valued(AGENT, `The folder to write ${AGENT_JAR_NAME} to (default ${DEFAULT_OUT})`),
  plan: valued(AGENT, 'Print the flags that apply this plan, in place of those that profile a run'),
  'driver-jar': DRIVER_JAR,
} satisfies Record<string, Options>;

export interface AgentFlags {
  out?: string;
  plan?: string;
  'driver-jar'?: string;
}

export function describeApply(parser: Argv): Argv {
  return parser
    .usage(`Usage: storage-bench apply PLAN -- spark-submit ...

Runs your unchanged job once under a cache plan, with its own output and exit code.`)
    .positional('plan', { type: 'string', describe: 'A plan.json, from tune or by hand' })
    .options({ 'driver-jar': DRIVER_JAR })
    .epilogue(`Example:\n  storage-bench apply ${DEFAULT_OUT}/plan.json -- spark-submit --master yarn etl.py`);
}

export function describeAgent(parser: Argv): Argv {
  return parser
    .usage(`Usage: storage-bench agent [flags] [-- spark-submit ...]

Writes the agent's jar, and prints the spark-submit flags that profile a run or apply a plan, for machines without Node.
Give your command after -- to get flags that keep its own Java options, jars and plugins.`)
    .options(AGENT_FLAGS)
    .epilogue(`Examples:
  storage-bench agent --out /opt/agent
  storage-bench agent --out /opt/agent --plan plan.json -- spark-submit --master yarn --deploy-mode cluster etl.py`);
}

/** A JVM loads its agent before Spark fetches any jar. Only YARN puts the jars into the driver's folder sooner. */
function driverJarFor(conf: SparkConf, given: string | undefined): string | undefined {
  if (given !== undefined || conf['spark.submit.deployMode'] !== 'cluster') return given;
  if (parseMasterUrl(conf['spark.master'] ?? '')?.kind === 'yarn') return AGENT_JAR_NAME;
  throw new InputError(
    'In cluster deploy mode the driver starts on another machine, and needs the jar there. Write it with ' +
      '`storage-bench agent --out DIR`, put it into the image or a shared folder, and give that path with --driver-jar.',
  );
}

export async function apply(flags: AgentFlags, words: readonly string[]): Promise<void> {
  const plan = await readPlan(flags.plan as string);
  const { command, env } = await withProgramFound(parseSubmitCommand(words));
  const conf = await submittedConf(command, env);
  refuseSparkConnect(conf);
  const use = { jar: await agentJar(say), driverJar: driverJarFor(conf, flags['driver-jar']), plan, profiles: false };
  process.exitCode = await runInForeground(withOptions(command, agentOptions(use, conf)), env);
}

export async function agent(flags: AgentFlags, words: readonly string[]): Promise<void> {
  const plan = flags.plan === undefined ? AS_WRITTEN : await readPlan(flags.plan);
  const conf = words.length === 0 ? {} : await submittedConf(parseSubmitCommand(words), process.env);
  const jar = resolve(join(flags.out ?? DEFAULT_OUT, AGENT_JAR_NAME));
  const use = { jar, driverJar: driverJarFor(conf, flags['driver-jar']), plan, profiles: flags.plan === undefined };
  const options = agentOptions(use, conf);
  await writeFileAtomic(jar, await readFile(await agentJar(say)));
  const shown = options.map((word) => (word.startsWith('spark.storageBench.') ? word : hideCredentials(word)));
  say(`Wrote ${jar}. Add these flags to spark-submit, after your own and before the application:`);
  process.stdout.write(`${shown.map(shellWord).join(' ')}\n`);
  if (shown.some((word) => word.includes(HIDDEN))) say(`Put your own values back in place of ${HIDDEN}.`);
  if (words.length === 0)
    say('They replace any Java options, jars and plugins of your own. To keep those, give your command after --.');
  if (use.profiles) say('Then give the event log of that run to: advise --event-log PATH');
}
