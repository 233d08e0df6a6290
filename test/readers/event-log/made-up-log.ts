import { Readable } from 'node:stream';
import { StorageLevel } from '../../../core/spark/storage-level.js';
import { replayJobLog } from '../../../harness/job/submit/job-log.js';

export const event = (name, fields = {}) => ({ Event: `SparkListener${name}`, ...fields });
export const manager = (executor) => ({ 'Block Manager ID': { 'Executor ID': executor } });
export const jobEnd = event('JobEnd', { 'Completion Time': 900, 'Job Result': { Result: 'JobSucceeded' } });

function logged(name) {
  const { useDisk, useMemory, useOffHeap, deserialized, replication } = StorageLevel[name];
  const flags = { 'Use Disk': useDisk, 'Use Memory': useMemory, 'Use Off Heap': useOffHeap };
  return { ...flags, Deserialized: deserialized, Replication: replication };
}

/** A chain of RDDs, each as [level, partitions], from the stage's last one back. The source's id is 0. */
export function stage(...chain) {
  const infos = chain.toReversed().map(([level, partitions], id) => ({
    'RDD ID': id,
    'Parent IDs': [id - 1],
    'Storage Level': logged(level),
    'Number of Partitions': partitions,
  }));
  return event('StageSubmitted', { 'Stage Info': { 'Stage ID': 0, 'RDD Info': infos } });
}

export function block(id, level, executor = '1') {
  const sizes = { 'Memory Size': 100, 'Disk Size': 40 };
  const info = { ...manager(executor), 'Block ID': id, 'Storage Level': logged(level), ...sizes };
  return event('BlockUpdated', { 'Block Updated Info': info });
}

export function task(partition, during = [], { executor = '1', ...end } = {}) {
  const info = { 'Task ID': partition, 'Partition ID': partition, 'Executor ID': executor, 'Launch Time': 100 };
  const fields = { 'Stage ID': 0, 'Task Info': info };
  const ended = {
    'Task End Reason': { Reason: 'Success' },
    'Task Info': { ...info, Index: partition, 'Finish Time': 200 },
  };
  return [event('TaskStart', fields), ...during, event('TaskEnd', { ...fields, ...ended, ...end })];
}

export function replayed(...events) {
  return replayJobLog(Readable.from(events.flat().map((one) => Buffer.from(`${JSON.stringify(one)}\n`))));
}
