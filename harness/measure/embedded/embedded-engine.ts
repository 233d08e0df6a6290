import { mkdtempSync } from 'node:fs';
import { join, parse } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Engine, Workspace } from '../matrix/bench.js';
import { UNSIZED } from '../matrix/bench.js';
import { stageUserInput, type UserInput } from '../matrix/stage-input.js';
import type { Microbenchmarks, RunSettings, WorkloadSummary } from '../results.js';
import { EmbeddedBench } from './embedded-bench.js';
import { prepareWorkload } from './sample-process.js';

/** Where one version of the code under test keeps its parts. */
export interface CodeLocation {
  /** The sample process to start. This release's own by default. */
  sampleMain?: string;
  workloadPath(workload: string): string;
  serializer(serializer: string): string;
}

export class EmbeddedEngine implements Engine {
  readonly name: string = 'embedded';
  private input: Promise<UserInput | null> | undefined;

  constructor(
    private readonly code: CodeLocation,
    private readonly settings: RunSettings,
    private readonly workspace: Workspace,
  ) {}

  async open(workload: string): Promise<EmbeddedBench> {
    const { code, settings, workspace } = this;
    const sampleMain = code.sampleMain ?? fileURLToPath(new URL('./sample-main.js', import.meta.url));
    const workloadPath = code.workloadPath(workload);
    this.input ??= stageUserInput(settings, workspace);
    const input = await this.input;
    const setup = {
      size: input?.records ?? settings.size,
      seed: settings.seed,
      input: input && { path: input.path, format: input.format, columns: input.columns },
      dataDirectory: mkdtempSync(join(workspace.directory, 'data-')),
    };
    const described = await prepareWorkload(sampleMain, workload, { workloadPath, setup }, workspace);
    const { name = parse(workloadPath).name, description, size } = described;
    const summary: WorkloadSummary = {
      name,
      description,
      size,
      ...(input?.summary ?? { inputName: null, inputBytes: null }),
      ...UNSIZED,
    };
    const prepared = { sampleMain, workloadPath, setup: { ...setup, size }, summary, notes: input?.notes ?? [] };
    return new EmbeddedBench({ ...prepared, resolveSerializer: code.serializer }, settings, workspace);
  }

  async microbenchmarks(): Promise<Microbenchmarks> {
    return (await import('../microbenchmarks.js')).runMicrobenchmarks(this.workspace.directory);
  }
}
