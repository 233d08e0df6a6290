import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

const CLI = fileURLToPath(new URL('../../dist/cli/storage-bench.js', import.meta.url));

/** A folder for the length of one test, and the built command to run in it. */
export function sweepFolder() {
  const cwd = mkdtempSync(join(tmpdir(), 'sweep-test-'));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  const read = (name) => (existsSync(join(cwd, name)) ? readFileSync(join(cwd, name), 'utf8') : '');
  const start = (args, env = {}) => {
    const child = spawn(process.execPath, [CLI, ...args], { cwd, env: { ...process.env, ...env } });
    const seen = { stdout: '', stderr: '' };
    for (const name of Object.keys(seen)) child[name].on('data', (text) => (seen[name] += text));
    return { child, ended: once(child, 'close').then(([code]) => ({ code, ...seen })) };
  };
  const results = () => JSON.parse(read('storage-bench-results/results.json'));
  return {
    cwd,
    read,
    start,
    run: (args, env) => start(args, env).ended,
    results,
    calls: () =>
      read('calls.jsonl')
        .split('\n')
        .filter(Boolean)
        .map((line) => JSON.parse(line)),
    runAt: (level) => results().runs.find((run) => run.level === level),
  };
}
