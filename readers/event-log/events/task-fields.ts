import type { LoggedLevel } from './events.js';
import { rddBlock } from './rdd-block.js';
import type { TaskRecord, UpdatedBlock } from './task-record.js';

const NO_BLOCKS: readonly UpdatedBlock[] = Object.freeze([]);
const LONGEST_TASK_MS = 365 * 24 * 3_600_000;

interface LoggedBlock {
  'Block ID': string;
  Status: { 'Storage Level': LoggedLevel; 'Memory Size'?: number; 'Disk Size'?: number };
}

export interface LoggedMetrics {
  'JVM GC Time'?: number;
  'Shuffle Read Metrics'?: { 'Remote Bytes Read'?: number; 'Local Bytes Read'?: number };
  'Input Metrics'?: { 'Data Read Method'?: string; 'Bytes Read'?: number; 'Records Read'?: number };
  'Output Metrics'?: { 'Bytes Written'?: number };
  'Updated Blocks'?: LoggedBlock[];
}

/** The fields of a `SparkListenerTaskEnd` that a TaskRecord is made from. */
export interface LoggedTaskEnd {
  'Stage ID': number;
  'Stage Attempt ID'?: number;
  'Task End Reason': { Reason: string };
  'Task Info': {
    Index: number;
    'Partition ID'?: number;
    'Launch Time': number;
    'Executor ID': string;
    'Finish Time': number;
  };
  'Task Metrics'?: LoggedMetrics | null;
}

function number(value: unknown): number {
  if (!Number.isFinite(value)) throw new TypeError('A figure of a task is no number.');
  return value as number;
}

function text(value: unknown): string {
  if (typeof value !== 'string') throw new TypeError('A name in a task is no string.');
  return value;
}

function updatedBlock({ 'Block ID': id, Status: status }: LoggedBlock): UpdatedBlock[] {
  const block = rddBlock(
    id,
    status['Storage Level'],
    number(status['Memory Size'] ?? 0),
    number(status['Disk Size'] ?? 0),
  );
  return block === null ? [] : [block];
}

/** Throws a TypeError on an event of the wrong shape. */
export function toTaskRecord(event: LoggedTaskEnd): TaskRecord {
  const info = event['Task Info'];
  const metrics = event['Task Metrics'];
  const input = metrics?.['Input Metrics'];
  const read = metrics?.['Shuffle Read Metrics'];
  const readMethod = input?.['Data Read Method'];
  return {
    stageId: number(event['Stage ID']),
    stageAttempt: number(event['Stage Attempt ID'] ?? 0),
    index: number(info.Index),
    partition: number(info['Partition ID'] ?? -1),
    executorId: text(info['Executor ID']),
    launchMs: number(info['Launch Time']),
    finishMs: number(info['Finish Time']),
    succeeded: event['Task End Reason'].Reason === 'Success',
    gcMs: number(metrics?.['JVM GC Time'] ?? 0),
    inputBytes: number(input?.['Bytes Read'] ?? 0),
    inputRecords: number(input?.['Records Read'] ?? 0),
    readMethod: readMethod === undefined ? null : text(readMethod),
    shuffleReadBytes: number(read?.['Remote Bytes Read'] ?? 0) + number(read?.['Local Bytes Read'] ?? 0),
    outputBytes: number(metrics?.['Output Metrics']?.['Bytes Written'] ?? 0),
    updatedBlocks: metrics?.['Updated Blocks']?.flatMap(updatedBlock) ?? NO_BLOCKS,
  };
}

/** A TypeError makes the reader skip the line. */
export function inRange(task: TaskRecord): TaskRecord {
  const { launchMs, finishMs, inputBytes, inputRecords, shuffleReadBytes } = task;
  const isExact = Math.max(launchMs, finishMs, inputBytes, inputRecords, shuffleReadBytes) <= Number.MAX_SAFE_INTEGER;
  if (isExact && finishMs - launchMs <= LONGEST_TASK_MS) return task;
  throw new TypeError('A figure of the task is out of range.');
}
