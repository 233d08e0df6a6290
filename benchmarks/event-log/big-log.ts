import { closeSync, fsyncSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { packagePath } from '../../core/package-path.js';
import type { EventFields, EventName, StageInfo } from '../../readers/event-log/events/events.js';

const SEED_LOG = 'test/readers/event-log/fixtures/search-log.gz';
const TASKS_PER_STAGE = 1000;

type Logged<Name extends EventName> = { Event: string } & EventFields[Name];
type TaskEvent = Logged<'SparkListenerTaskEnd'> & { 'Task Info': { Index: number; 'Finish Time': number } };

interface Progress {
  jobId: number;
  nowMs: number;
}

function named<Name extends EventName>(events: { Event: string }[], name: Name): Logged<Name>[] {
  return events.filter(({ Event }) => Event === name) as Logged<Name>[];
}

function asLines(events: object[]): string {
  return events.map((event) => `${JSON.stringify(event)}\n`).join('');
}

function widen(stage: StageInfo, stageId: number, times: Partial<StageInfo> = {}): StageInfo {
  const wide = structuredClone({ ...stage, ...times, 'Stage ID': stageId, 'Number of Tasks': TASKS_PER_STAGE });
  for (const rdd of wide['RDD Info']) rdd['Number of Partitions'] = TASKS_PER_STAGE;
  return wide;
}

/** The seed's tasks again and again, one after the other. Each job has one stage, which shares its id. */
function repeatTasks(job: { Event: string }[], progress: Progress): object[] {
  const starts = named(job, 'SparkListenerTaskStart') as TaskEvent[];
  const ends = named(job, 'SparkListenerTaskEnd') as TaskEvent[];
  const events: object[] = [];
  for (let index = 0; index < TASKS_PER_STAGE; index++) {
    const [start, end] = [starts[index % starts.length], ends[index % ends.length]] as [TaskEvent, TaskEvent];
    const taskId = progress.jobId * TASKS_PER_STAGE + index;
    const fresh = { 'Task ID': taskId, Index: index, 'Partition ID': index, 'Launch Time': progress.nowMs };
    progress.nowMs += end['Task Info']['Finish Time'] - end['Task Info']['Launch Time'];
    const finished = { ...end['Task Info'], ...fresh, 'Finish Time': progress.nowMs };
    events.push(
      { ...start, 'Stage ID': progress.jobId, 'Task Info': { ...start['Task Info'], ...fresh } },
      { ...end, 'Stage ID': progress.jobId, 'Task Info': finished },
    );
  }
  return events;
}

function repeatJob(job: { Event: string }[], progress: Progress): object[] {
  const { jobId, nowMs: startMs } = progress;
  const [start] = named(job, 'SparkListenerJobStart');
  const [submitted] = named(job, 'SparkListenerStageSubmitted');
  const [completed] = named(job, 'SparkListenerStageCompleted');
  if (!start || !submitted || !completed) throw new Error(`A job of ${SEED_LOG} is not whole.`);
  const tasks = repeatTasks(job, progress);
  const stages = start['Stage Infos']?.map((stage) => widen(stage, jobId));
  const begun = { 'Submission Time': startMs };
  const ended = { 'Completion Time': progress.nowMs };
  return [
    { ...start, ...begun, 'Job ID': jobId, 'Stage Infos': stages, 'Stage IDs': [jobId] },
    { ...submitted, 'Stage Info': widen(submitted['Stage Info'], jobId, begun) },
    ...tasks,
    { ...completed, 'Stage Info': widen(completed['Stage Info'], jobId, { ...begun, ...ended }) },
    { ...named(job, 'SparkListenerJobEnd')[0], ...ended, 'Job ID': jobId },
  ];
}

/** Writes a plain log in which the seed's first job fills a cache and its others read it. */
export function writeBigLog(
  path: string,
  isEnough: (jobs: number, bytes: number) => boolean,
): { jobs: number; bytes: number } {
  const lines = gunzipSync(readFileSync(packagePath(SEED_LOG)))
    .toString()
    .trim()
    .split('\n');
  const sections: { Event: string }[][] = [[]];
  for (const line of lines) {
    if (line.startsWith('{"Event":"SparkListenerJobStart"')) sections.push([]);
    sections.at(-1)?.push(JSON.parse(line));
  }
  const [prologue = [], firstJob = [], ...laterJobs] = sections;
  const progress = { jobId: 0, nowMs: named(firstJob, 'SparkListenerJobStart')[0]?.['Submission Time'] ?? 0 };
  const file = openSync(path, 'w');
  let bytes = 0;
  const write = (events: object[]): void => {
    const text = Buffer.from(asLines(events));
    writeFileSync(file, text);
    bytes += text.length;
  };
  try {
    write(prologue);
    for (; !isEnough(progress.jobId, bytes); progress.jobId++) {
      write(
        repeatJob(progress.jobId === 0 ? firstJob : (laterJobs[progress.jobId % laterJobs.length] ?? []), progress),
      );
    }
    write([{ Event: 'SparkListenerApplicationEnd', Timestamp: progress.nowMs }]);
    // Otherwise the disk is still being written to while the first rounds are timed.
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
  return { jobs: progress.jobId, bytes };
}
