import { readFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { InputError } from '../../core/errors.js';
import { AS_WRITTEN, type CachePlan } from '../../core/spark/cache-plan.js';
import { parseMasterUrl } from '../../core/spark/master.js';
import type { SparkConf } from '../../core/spark/settings.js';
import { jobName, parseSubmitCommand } from '../../core/spark/submit-command.js';
import { AGENT_JAR_NAME, agentJar } from '../../harness/job/agent/agent-jar.js';
import { agentOptions, withOptions } from '../../harness/job/agent/agent-options.js';
import { runInForeground } from '../../harness/job/submit/run-job.js';
import { writeFileAtomic } from '../../harness/system/write-atomic.js';
import { readPlan } from '../../readers/plan.js';
import { DEFAULT_OUT } from '../measure/save-run.js';
import { type OperationOptions, sayTo } from '../operation.js';
import { knownRisks } from './known-risks.js';
import { refuseSparkConnect, withProgramFound } from './open-job.js';
import { submittedConf } from './submitted-conf.js';

export interface ApplyOptions extends OperationOptions {
  /** The job's own spark-submit command, word by word. */
  command: readonly string[];
  /** A cache plan, or the path of one. */
  plan: string | CachePlan;
  /** For cluster deploy mode outside YARN: where the driver has a copy of the jar. */
  driverJar?: string;
}

export interface AgentOptions extends Partial<ApplyOptions> {
  /** The folder for the jar. */
  out?: string;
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

async function planOf(given: string | CachePlan): Promise<CachePlan> {
  return typeof given === 'string' ? readPlan(given) : given;
}

/** Runs the job once under a cache plan, on this process's own input and output. Returns the job's exit code, also when cancelled. */
export async function applyPlan(options: ApplyOptions): Promise<number> {
  const say = sayTo(options);
  const plan = await planOf(options.plan);
  const { command, env } = await withProgramFound(parseSubmitCommand(options.command));
  const conf = await submittedConf(command, env);
  refuseSparkConnect(conf);
  const use = { jar: await agentJar(say), driverJar: driverJarFor(conf, options.driverJar), plan, profiles: false };
  const folders = new Set([
    resolve(typeof options.plan === 'string' ? dirname(options.plan) : DEFAULT_OUT),
    resolve(DEFAULT_OUT),
  ]);
  for (const folder of folders) for (const risk of await knownRisks(plan, folder, jobName(command))) say(risk);
  return runInForeground(withOptions(command, agentOptions(use, conf)), env, options.signal);
}

/** Writes the agent's jar. Returns the spark-submit flags that apply the plan, or else profile a run. They may hold secrets. */
export async function writeAgent(options: AgentOptions = {}): Promise<{ jar: string; flags: string[] }> {
  const { command = [], plan, out = DEFAULT_OUT } = options;
  const conf = command.length === 0 ? {} : await submittedConf(parseSubmitCommand(command), process.env);
  const jar = resolve(out, AGENT_JAR_NAME);
  const driverJar = driverJarFor(conf, options.driverJar);
  const flags = agentOptions(
    { jar, driverJar, plan: await planOf(plan ?? AS_WRITTEN), profiles: plan === undefined },
    conf,
  );
  await writeFileAtomic(jar, await readFile(await agentJar(sayTo(options))));
  return { jar, flags };
}
