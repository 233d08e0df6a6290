import { removeTree } from '../../../core/remove-tree.js';
import { runOnCluster } from '../../engine/cluster/cluster.js';
import { EngineError, ExecutorOutOfMemoryError, reportError } from '../../engine/support/errors.js';
import { attributeCpu } from '../probes/cpu-attribution.js';
import type { RecordedCpuProfile } from '../probes/cpu-profiler.js';
import type { ProbeReport } from '../probes/executor-plugin.js';
import type { CpuProfileSummary } from '../results.js';
import { assembleSample } from './assemble-sample.js';
import { loadWorkload } from './load-workload.js';
import type {
  Envelope,
  MeasuredSample,
  PreparedWorkload,
  PrepareRequest,
  Response,
  SampleRequest,
} from './requests.js';
import { SampleRecorder } from './sample-recorder.js';
import { passHook } from './workload-program.js';

const DEFAULT_SIZE = 100_000;
const MAX_WARNINGS = 20;

let activeRecorder: SampleRecorder | undefined;

async function prepare({ workloadPath, setup }: PrepareRequest): Promise<PreparedWorkload> {
  const workload = await loadWorkload(workloadPath);
  if (setup.input && workload.readsInput === false) {
    throw new EngineError('It makes its own data. Leave out --input, or choose a workload that reads a file.');
  }
  const size = setup.size ?? workload.defaultSize ?? DEFAULT_SIZE;
  await workload.prepare?.({ ...setup, size });
  const { name, description = '' } = workload;
  return { name: name === undefined ? undefined : String(name), description: String(description), size };
}

async function saveCpuProfiles(reports: ProbeReport[], prefix: string): Promise<CpuProfileSummary> {
  const { writeFileAtomic } = await import('../../system/write-atomic.js');
  const recorded = reports.map((report) => report.cpuProfile as RecordedCpuProfile);
  const files: string[] = [];
  for (const { profile } of recorded) {
    files.push(`${prefix}-executor-${files.length}.cpuprofile`);
    await writeFileAtomic(files.at(-1) as string, JSON.stringify(profile));
  }
  const attribution = attributeCpu(recorded.map(({ profile }) => profile));
  return { files, profiler: recorded[0]?.profiler ?? '', ...attribution };
}

async function sample(request: SampleRequest): Promise<MeasuredSample> {
  const recorder = new SampleRecorder(request);
  const warnings: string[] = [];
  activeRecorder = recorder;
  passHook.around = recorder.pass.bind(recorder);
  const checksum = await runOnCluster<string | null>(new URL('./workload-program.js', import.meta.url), {
    ...request.engine,
    argument: request.program,
    supervised: true,
    plugin: request.probes ? new URL('../probes/executor-plugin.js', import.meta.url) : undefined,
    onStart: recorder.start.bind(recorder),
    afterAction: recorder.afterAction.bind(recorder),
    onFinish: recorder.finish.bind(recorder),
    onWarning(message: string): void {
      const planned = request.killExecutor && message.includes('was lost');
      if (!planned && warnings.length < MAX_WARNINGS) warnings.push(message);
    },
  });
  if (recorder.passMs.length === 0)
    throw new EngineError('It ran no action, so there is nothing to time. Await one, such as count().');
  if (checksum === null)
    warnings.push('The workload returns no answer, so levels cannot be checked against each other.');
  const { cpuProfilePrefix } = request;
  const cpuProfile =
    cpuProfilePrefix === undefined ? undefined : await saveCpuProfiles(recorder.reports, cpuProfilePrefix);
  return {
    status: 'ok',
    sample: assembleSample(recorder),
    checksum,
    warnings,
    cpuProfile,
    footprint: recorder.footprint,
  };
}

/** The message, and the one line of the stack that lies in the user's own module. */
function explain(error: unknown, workloadPath: string): string {
  const { message, stack } = reportError(error);
  const fileName = workloadPath.split(/[\\/]/).at(-1) as string;
  const frame = stack.split('\n').find((line) => /^\s+at /.test(line) && line.includes(`/${fileName}:`));
  const place = frame?.match(/:(\d+):\d+\)?$/)?.[1];
  return place === undefined ? message : `${message} (${fileName}, line ${place})`;
}

async function respond({ request }: Envelope): Promise<Response<PreparedWorkload | MeasuredSample>> {
  try {
    return { value: await (request.kind === 'prepare' ? prepare(request) : sample(request)) };
  } catch (error) {
    if (error instanceof ExecutorOutOfMemoryError) return { value: { status: 'out-of-memory', error: error.message } };
    return { error: explain(error, request.kind === 'prepare' ? request.workloadPath : request.program.workloadPath) };
  }
}

// The driver of one sample. The harness kills its process group once it has answered.
process.once('message', async (envelope: Envelope) => {
  process.on('disconnect', async () => {
    // The executors go first, or they would write new files while the folders are deleted.
    await activeRecorder?.killExecutors();
    envelope.orphans.forEach(removeTree);
    process.exit(1);
  });
  process.send?.(await respond(envelope));
});
