import { spawn } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runCommand } from '../cli/support/exit.js';
import { oneOf } from '../core/parse-values.js';
import type { Comparison, MetricCheck, Verdict } from '../harness/measure/compare/index.js';
import type { Workspace } from '../harness/measure/matrix/bench.js';
import { lastLines, runTool } from '../harness/system/run-tool.js';
import { writeFileAtomic } from '../harness/system/write-atomic.js';
import { createProject, type Plant } from './gate/project.js';
import { inWorkspace } from './support/workspace.js';

const STORAGE_BENCH = fileURLToPath(new URL('../cli/storage-bench.js', import.meta.url));

interface Trial {
  planted: Plant;
  loaded: boolean;
  pairs: number;
  verdict: Verdict;
  regressed: string[];
  /** What the gate measured of the planted slowdown, or of `totalMs` where there is none. */
  changePercent: number;
  seconds: number;
}

const SERIES = {
  // Few pairs are the harder case here: the noisier an estimate, the less its allowance shields it.
  identical: { trials: 40, pairs: 10, setup: (index: number): [Plant, boolean] => ['nothing', index % 2 === 1] },
  planted: {
    trials: 10,
    pairs: 60,
    setup: (index: number): [Plant, boolean] => [index % 2 === 0 ? 'workload' : 'serializer', false],
  },
};

async function trial(
  planted: Plant,
  loaded: boolean,
  pairs: number,
  seed: number,
  { directory, signal }: Workspace,
): Promise<Trial> {
  const cwd = mkdtempSync(join(directory, 'project-'));
  createProject(cwd, planted);
  const load = loaded
    ? spawn(process.execPath, ['-e', 'for (const parent = process.ppid; process.ppid === parent; );'], {
        stdio: 'ignore',
      })
    : undefined;
  const flags = [
    '--workload',
    'job.mjs',
    '--serializer',
    './serializer.mjs',
    '--samples',
    String(pairs),
    '--seed',
    String(seed),
  ];
  const started = performance.now();
  try {
    const command = [process.execPath, STORAGE_BENCH, 'compare', '--base', 'HEAD', '--format', 'json', ...flags];
    const result = await runTool(command, { cwd, signal });
    if (result.output === '') throw new Error(lastLines(result));
    const { verdict, cases }: Comparison = JSON.parse(result.output);
    const checks = cases[0]?.checks ?? [];
    const slowed = planted === 'serializer' ? 'serializeCpuMs' : 'totalMs';
    const { base, change } = checks.find((check) => check.metric === slowed) as MetricCheck;
    const regressed = checks.filter((check) => check.verdict === 'regressed');
    const seconds = Math.round((performance.now() - started) / 1000);
    return {
      planted,
      loaded,
      pairs,
      verdict,
      regressed: regressed.map((check) => check.metric),
      changePercent: Math.round((1000 * Number(change)) / base) / 10,
      seconds,
    };
  } finally {
    load?.kill('SIGKILL');
  }
}

// npm run gate-trials -- identical|planted [FILE]. Trials that FILE holds already are not run again.
await runCommand('gate-trials', async () => {
  const series = SERIES[oneOf(['identical', 'planted'])(process.argv[2] ?? '', 'The series')];
  const path = process.argv[3];
  const trials: Trial[] = path !== undefined && existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : [];
  await inWorkspace(async (workspace) => {
    while (trials.length < series.trials) {
      trials.push(await trial(...series.setup(trials.length), series.pairs, trials.length + 1, workspace));
      console.error(JSON.stringify(trials.at(-1)));
      if (path !== undefined)
        await writeFileAtomic(path, `[\n${trials.map((one) => JSON.stringify(one)).join(',\n')}\n]\n`);
    }
  });
  for (const verdict of ['regressed', 'inconclusive', 'unchanged', 'improved']) {
    console.log(`${verdict}: ${trials.filter((one) => one.verdict === verdict).length} of ${trials.length}`);
  }
  console.log(`The longest took ${Math.max(...trials.map((one) => one.seconds))} s.`);
});
