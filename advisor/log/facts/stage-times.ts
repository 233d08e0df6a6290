import type { ApplicationRun, LoggedStage } from '../../../readers/event-log/history/application-run.js';

/** Idle for longer than this, and for most of its life, an application is an interactive session. */
const LEAST_SESSION_IDLE_SECONDS = 600;

export interface StageTimes {
  /** Stages that run at once share the clock equally, so these add up to the time in which any ran. */
  readonly wallSeconds: ReadonlyMap<LoggedStage, number>;
  /** The same for all stages of one action, by `actionKey`, and the time in which the driver planned a query's stages. */
  readonly actionSeconds: ReadonlyMap<string, number>;
  /** What savings are shares of: the application's wall time, or in a session only the time in which stages ran. */
  readonly runSeconds: number;
}

/** A query can run several jobs. */
export function actionKey({ queryId, jobId, id }: LoggedStage): string {
  return queryId !== null ? `query ${queryId}` : jobId !== null ? `job ${jobId}` : `stage ${id}`;
}

export function stageTimes({ stages, queries, startMs, endMs }: ApplicationRun): StageTimes {
  type Edge = readonly [ms: number, step: number, stage: LoggedStage];
  const edges = stages
    .flatMap((stage): Edge[] => [
      [stage.startMs, 1, stage],
      [stage.endMs, -1, stage],
    ])
    .sort((left, right) => left[0] - right[0] || right[1] - left[1]);
  const wallSeconds = new Map<LoggedStage, number>();
  const actionSeconds = new Map<string, number>();
  const addToAction = (stage: LoggedStage, seconds: number): void => {
    actionSeconds.set(actionKey(stage), (actionSeconds.get(actionKey(stage)) ?? 0) + seconds);
  };
  let [running, lastMs, sharedSeconds, busySeconds] = [0, 0, 0, 0];
  for (const [ms, step, stage] of edges) {
    if (running > 0) {
      sharedSeconds += (ms - lastMs) / 1000 / running;
      busySeconds += (ms - lastMs) / 1000;
    } else {
      const queryStartMs = queries.get(stage.queryId ?? -1)?.startMs || ms;
      addToAction(stage, Math.max(0, ms - Math.max(lastMs, queryStartMs)) / 1000);
    }
    wallSeconds.set(stage, step > 0 ? sharedSeconds : sharedSeconds - (wallSeconds.get(stage) as number));
    [running, lastMs] = [running + step, ms];
  }
  const idleSeconds = (endMs - startMs) / 1000 - busySeconds;
  const isSession = idleSeconds > Math.max(LEAST_SESSION_IDLE_SECONDS, busySeconds);
  for (const [stage, seconds] of wallSeconds) addToAction(stage, seconds);
  return { wallSeconds, actionSeconds, runSeconds: busySeconds + (isSession ? 0 : Math.max(0, idleSeconds)) };
}
