import { existsSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/* As the job ends, the agent makes the first of these files in its driver's folder, and waits for the second. */
const QUESTION = '.check-question';
const ANSWER = '.check-answer';
const POLL_MS = 50;

/** The datasets that the agent is to fingerprint, in order, and the time that it has for all. */
export interface CheckRequest {
  readonly datasets: readonly number[];
  readonly seconds: number;
}

export const NO_CHECKS: CheckRequest = { datasets: [], seconds: 0 };

export function checkSettings(folder: string): Record<string, string> {
  return { 'spark.storageBench.check': folder };
}

/** Answers the agent if it asks before `ended`. Returns when it asked, by `performance.now()`. */
export async function answerAgent(
  folder: string,
  ended: AbortSignal,
  choose: () => Promise<CheckRequest>,
): Promise<number | undefined> {
  while (!existsSync(join(folder, QUESTION))) {
    if (ended.aborted) return undefined;
    await sleep(POLL_MS);
  }
  const askedMs = performance.now();
  // The job waits for an answer. Without fingerprints no change counts as safe, and a damaged log is reported later.
  const { seconds, datasets } = await choose().catch(() => NO_CHECKS);
  const path = join(folder, ANSWER);
  writeFileSync(`${path}.part`, [Math.round(1000 * seconds), ...datasets].join('\n'));
  renameSync(`${path}.part`, path);
  return askedMs;
}
