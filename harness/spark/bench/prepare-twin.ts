import { mkdtempSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../core/errors.js';
import { packagePath } from '../../../core/package-path.js';
import type { Twin } from '../../../core/spark/twin.js';
import { fileUri } from '../../../core/spark/uri.js';
import type { PreparedWorkload } from '../../measure/embedded/requests.js';
import { prepareWorkload, SAMPLE_MAIN } from '../../measure/embedded/sample-process.js';
import { UNSIZED } from '../../measure/matrix/bench.js';
import { emptyRun } from '../../measure/matrix/runs.js';
import type { WorkloadSummary } from '../../measure/results.js';
import type { Launcher } from './launcher.js';
import type { Request, Source, TwinData } from './requests.js';
import type { SharedFolders } from './shared-folders.js';
import { sizingBudget } from './sizing.js';
import type { SparkInput } from './spark-input.js';

export interface PreparedTwin {
  twin: Twin;
  data: TwinData;
  checkpointFolder: string | undefined;
  summary: WorkloadSummary;
  notes: string[];
}

/** Has the embedded workload write its source file, if it has one, so that both engines read the same bytes. */
async function generate(
  twin: Twin,
  input: SparkInput | null,
  launcher: Launcher,
): Promise<PreparedWorkload & { source: Source | null }> {
  const { settings, workspace } = launcher.setup;
  const dataDirectory = mkdtempSync(join(workspace.directory, 'data-'));
  const setup = {
    size: input?.records ?? settings.size,
    seed: settings.seed,
    input: input && { path: input.source.uri, format: input.source.format, columns: null },
    dataDirectory,
  };
  const request = { workloadPath: twin.originalPath, setup };
  const described = await prepareWorkload(packagePath(SAMPLE_MAIN), twin.name, request, workspace);
  const [file] = readdirSync(dataDirectory);
  const generated: Source | null =
    file === undefined ? null : { uri: fileUri(join(dataDirectory, file)), format: 'text', staged: true };
  return { ...described, source: input?.source ?? generated };
}

/** Puts a twin's data where the executors can read it. */
export async function prepareTwin(
  twin: Twin,
  input: SparkInput | null,
  launcher: Launcher,
  folders: SharedFolders,
): Promise<PreparedTwin> {
  const { settings, workspace } = launcher.setup;
  if (input?.source.format === 'csv' && !input.source.staged && twin.api !== 'rdd') {
    throw new InputError(`${twin.name} reads a URI as lines of text. Add --input-format text.`);
  }
  const checkpointFolder = twin.checkpoints ? folders.checkpoints(twin.name) : undefined;
  const { description, size, source } = await generate(twin, input, launcher);
  const mustUpload = source?.staged === true && folders.needsUpload;
  const dataFolder = mustUpload || twin.prepares ? folders.data(twin.name) : '';
  const uploads = mustUpload ? [{ from: source.uri, to: `${dataFolder}/source.txt` }] : [];
  const data: TwinData = {
    entry: twin.entry,
    size: input ? input.records : size,
    seed: settings.seed,
    partitions: settings.partitions,
    source: source && { ...source, uri: uploads[0]?.to ?? source.uri },
    dataFolder,
  };
  const summary: WorkloadSummary = {
    name: twin.name,
    description: [description, twin.remark].filter(Boolean).join(' '),
    api: twin.api,
    size: data.size,
    ...(input?.summary ?? { inputName: null, inputBytes: null }),
    ...UNSIZED,
  };
  const inputUri = source?.staged === false ? source.uri : undefined;
  if (mustUpload || twin.prepares || inputUri) {
    workspace.say(`Preparing the data of ${twin.name}.`);
    const request: Request = {
      trials: [{ ...data, level: 'NONE', passes: 0, probes: false, prepare: true }],
      uploads,
      inputUri,
    };
    const run = emptyRun(twin.name, 'NONE', sizingBudget(launcher), settings.executors, {
      serializer: 'java',
      compression: 'none',
    });
    const response = await launcher.launch(twin, run, request);
    if (response.status !== 'ok')
      throw new InputError(`The data of ${twin.name} could not be prepared: ${response.error}`);
    summary.inputBytes = response.inputBytes ?? summary.inputBytes;
  }
  return { twin, data, checkpointFolder, summary, notes: input?.notes ?? [] };
}
