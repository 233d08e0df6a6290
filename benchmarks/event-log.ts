import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runCommand } from '../cli/support/exit.js';
import { parseSize } from '../core/parse-size.js';
import { formatBytes, formatDuration, MIB } from '../core/units.js';
import type { Workspace } from '../harness/measure/matrix/bench.js';
import { markdownTable } from '../reports/text/markdown.js';
import { writeBigLog } from './event-log/big-log.js';
import { interleave, ratioOf } from './support/ratio.js';
import { inWorkspace } from './support/workspace.js';

// Usage: event-log.js [SIZE], where SIZE is that of the larger log.

const built = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** Node's arguments. The log's path is added at the end. */
const MEASURED = [built('../bin/advise.js'), '--event-log'];
const BASELINE = [built('./event-log/parse-main.js')];

const ROUNDS = 15;
const GROWTH = 10;
const LEAST_SPEEDUP = 2.5;
const MOST_SLOWDOWN = 12;
const MOST_PEAK_BYTES = 250 * MIB;
// NODE_EXTRA_CA_CERTS and NODE_OPTIONS can slow every start alike, which would bend the ratios.
const ENV = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };

function run(command: string[], log: string): { wallMs: number; peakBytes: number } {
  const values = ['--import', new URL('./event-log/report-peak.js', import.meta.url).href, ...command, log];
  const started = performance.now();
  const { status, output } = spawnSync(process.execPath, values, {
    env: ENV,
    stdio: ['ignore', 'ignore', 'inherit', 'pipe'],
  });
  if (status !== 0) throw new Error(`${command.join(' ')} failed on ${log}.`);
  return { wallMs: performance.now() - started, peakBytes: Number(String(output[3])) };
}

function target(text: string, isMet: boolean): string {
  return isMet ? text : `${text}, **missed**`;
}

function ratioRow(what: string, { ratio, top, bottom }: ReturnType<typeof ratioOf>, bound: string): string[] {
  const measured = `${ratio.estimate.toFixed(2)} (${ratio.low.toFixed(2)}–${ratio.high.toFixed(2)})`;
  return [what, measured, bound, `${formatDuration(top)} against ${formatDuration(bottom)}`];
}

async function measure(sizeBytes: number, { directory, say }: Workspace): Promise<string[][]> {
  const [smallLog, largeLog] = [join(directory, 'small'), join(directory, 'large')];
  say('Writing the logs.');
  const small = writeBigLog(smallLog, (_: number, bytes: number): boolean => bytes * GROWTH >= sizeBytes);
  const large = writeBigLog(largeLog, (jobs: number): boolean => jobs === small.jobs * GROWTH);
  say('Reading them.');
  let peakBytes = 0;
  const readLarge = (): number => {
    const result = run(MEASURED, largeLog);
    peakBytes = Math.max(peakBytes, result.peakBytes);
    return result.wallMs;
  };
  const readSmall = (command: string[]): number => {
    // The large log can push this one out of the page cache, and only the program that runs next would pay for that.
    spawnSync('cat', [smallLog], { stdio: 'ignore' });
    return run(command, smallLog).wallMs;
  };
  const [baselineMs, smallMs, largeMs] = await interleave(
    [(): number => readSmall(BASELINE), (): number => readSmall(MEASURED), readLarge],
    ROUNDS,
  );
  const [speedup, slowdown] = [ratioOf(baselineMs, smallMs), ratioOf(largeMs, smallMs)];
  return [
    ratioRow(
      `readline and JSON.parse, time over ours, on ${formatBytes(small.bytes)}`,
      speedup,
      target(`≥ ${LEAST_SPEEDUP}`, speedup.ratio.estimate >= LEAST_SPEEDUP),
    ),
    ratioRow(
      `${GROWTH} times the log, time over that of the log`,
      slowdown,
      target(`≤ ${MOST_SLOWDOWN}`, slowdown.ratio.estimate <= MOST_SLOWDOWN),
    ),
    [
      `Peak resident memory on ${formatBytes(large.bytes)}`,
      formatBytes(peakBytes),
      target(`< ${formatBytes(MOST_PEAK_BYTES)}`, peakBytes < MOST_PEAK_BYTES),
      `the most of ${ROUNDS} runs`,
    ],
  ];
}

await runCommand('event-log', async (): Promise<void> => {
  const sizeBytes = parseSize(process.argv[2] ?? '2g', 'SIZE');
  const rows = await inWorkspace((workspace: Workspace): Promise<string[][]> => measure(sizeBytes, workspace));
  console.log(
    markdownTable(['What', 'Measured (95% interval)', 'Target', 'Medians'], rows, ['left', 'right', 'left', 'left']),
  );
});
