import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { jsonText } from '../core/json-text.js';
import { packagePath } from '../core/package-path.js';
import { countBetween } from '../core/parse-values.js';
import { removeTree } from '../core/remove-tree.js';
import type { Machine } from '../harness/measure/results.js';
import { readResults } from '../harness/measure/results-file.js';
import { writeFileAtomic } from '../harness/system/write-atomic.js';
import { EXPECTED_ORDER, type RuleCheck, ruleChecks } from '../reports/run/analysis/rules.js';
import { scenariosOf, workloadsOf } from '../reports/run/analysis/workloads.js';

// Usage: first-run.js [RUNS] [FILE]. Runs `npm start` until FILE holds RUNS runs. Delete FILE to start again.

interface Setting {
  memory: string;
  /** Whether every expected pair was measured, with its whole 95% interval on the expected side. */
  asExpected: boolean;
  checks: RuleCheck[];
}

interface Trial {
  startedAt: string | null;
  machine: Machine;
  seconds: number;
  levels: number;
  settings: Setting[];
}

async function runOnce(out: string): Promise<Trial> {
  const started = performance.now();
  execFileSync('npm', ['start', '--', '--out', out], { cwd: packagePath('.'), stdio: 'pipe' });
  const seconds = Math.round((performance.now() - started) / 100) / 10;
  const results = await readResults(out);
  const scenarios = scenariosOf(workloadsOf(results));
  const settings = Object.entries(EXPECTED_ORDER).map(([memory, pairs]) => {
    const checks = scenarios.filter(({ entries }) => entries[0]?.run.budget === memory).flatMap(ruleChecks);
    const asExpected = checks.length === pairs.length && checks.every(({ speedup }) => speedup.low > 1);
    return { memory, asExpected, checks };
  });
  const levels = new Set(results.runs.filter(({ status }) => status === 'ok').map(({ level }) => level)).size;
  return { startedAt: results.startedAt, machine: results.machine, seconds, levels, settings };
}

function describe({ seconds, levels, settings }: Trial): string {
  const outcomes = settings.map(({ memory, asExpected, checks }) => {
    const least = Math.min(...checks.map(({ speedup }) => speedup.low)).toFixed(2);
    return `${memory} ${asExpected ? 'as expected' : 'NOT as expected'} (lowest bound ${least})`;
  });
  return `${seconds} s, ${levels} levels: ${outcomes.join(', ')}`;
}

const runs = countBetween(process.argv[2] ?? '10', 'RUNS', 1, 1000);
const file = process.argv[3] ?? packagePath('docs/measurements/first-run.json');
const trials: Trial[] = existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')).trials : [];
while (trials.length < runs) {
  const out = mkdtempSync(join(tmpdir(), 'first-run-'));
  const trial = await runOnce(out).finally(() => removeTree(out));
  trials.push(trial);
  await writeFileAtomic(file, jsonText({ trials }));
  console.log(`Run ${trials.length}: ${describe(trial)}`);
}
const shown = trials.filter(({ settings }) => settings.every(({ asExpected }) => asExpected)).length;
const times = trials.map(({ seconds }) => seconds);
console.log(`All three settings were as expected in ${shown} of ${trials.length} runs.`);
console.log(`npm start took ${Math.min(...times)} to ${Math.max(...times)} s.`);
