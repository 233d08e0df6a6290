import fc from 'fast-check';
import { expect, it } from 'vitest';
import { toTaskRecord } from '../../../../readers/event-log/events/task-fields.js';
import { scanTaskEnd } from '../../../../readers/event-log/events/task-scan.js';
import { hear, LINES, sourceOf } from './support.js';

const TASK_ENDS = LINES.filter((line) => line.includes('SparkListenerTaskEnd'));
const recordOf = async (event) => (await hear(sourceOf(`${JSON.stringify(event)}\n`))).events[0];
const level = (memory, disk) => ({ 'Use Disk': disk, 'Use Memory': memory, Deserialized: false, Replication: 1 });
const block = (id, memory, disk) => ({
  'Block ID': id,
  Status: { 'Storage Level': level(memory, disk), 'Memory Size': 70, 'Disk Size': 30 },
});

/** The last task of the fixture, with every number replaced. */
function withNumbers(next) {
  return JSON.parse(TASK_ENDS.at(-1), (key, value) => (typeof value === 'number' ? next(key) : value));
}

it('takes each figure from its own field', async () => {
  const keys = [
    'Stage ID',
    'Stage Attempt ID',
    'Index',
    'Partition ID',
    'Launch Time',
    'Finish Time',
    'Executor Run Time',
  ];
  keys.push('JVM GC Time', 'Bytes Read', 'Records Read', 'Remote Bytes Read', 'Local Bytes Read', 'Total Records Read');
  keys.push('Shuffle Bytes Written', 'Bytes Written');
  const event = withNumbers((key) => keys.indexOf(key) + 1 || 999);
  expect(await recordOf(event)).toEqual({
    stageId: 1,
    stageAttempt: 2,
    index: 3,
    partition: 4,
    executorId: 'driver',
    launchMs: 5,
    finishMs: 6,
    succeeded: true,
    gcMs: 8,
    inputBytes: 9,
    inputRecords: 10,
    readMethod: null,
    shuffleReadBytes: 23,
    outputBytes: 15,
    updatedBlocks: [],
  });
});

it('reads the read method and the blocks of Spark 1.x, and trusts the flags of a block', async () => {
  const event = withNumbers(() => 1);
  delete event['Task Info']['Partition ID'];
  event['Task Metrics'] = {
    'Host Name': 'worker',
    'Input Metrics': { 'Data Read Method': 'Memory', 'Bytes Read': 5 },
    'Updated Blocks': [block('rdd_3_4', true, false), block('broadcast_1', true, false), block('rdd_3_5', false, true)],
  };
  expect(await recordOf(event)).toMatchObject({
    partition: -1,
    readMethod: 'Memory',
    inputBytes: 5,
    shuffleReadBytes: 0,
    updatedBlocks: [
      { rddId: 3, partition: 4, memoryBytes: 70, diskBytes: 0 },
      { rddId: 3, partition: 5, memoryBytes: 0, diskBytes: 30 },
    ],
  });
});

it('gives a record for a lost task, which has no metrics', async () => {
  const { 'Task Metrics': _, ...event } = withNumbers(() => 1);
  event['Task End Reason'] = { Reason: 'ExecutorLostFailure', 'Executor ID': 'other' };
  expect(await recordOf(event)).toMatchObject({ succeeded: false, executorId: 'driver', gcMs: 0 });
});

it("scans every task end in Spark's layout, and none that is cut or has run into the next", () => {
  expect(TASK_ENDS.filter((line) => scanTaskEnd(Buffer.from(line)) === undefined)).toEqual([]);
  expect(scanTaskEnd(Buffer.from(TASK_ENDS[0].slice(0, 900) + TASK_ENDS[1]))).toBeUndefined();
  const line = Buffer.from(TASK_ENDS[0]);
  expect([...line.keys()].filter((length) => scanTaskEnd(line.subarray(0, length)) !== undefined)).toEqual([]);
});

it('scans to the same record as it parses, whatever the names, texts and layout', () => {
  const { Event: _, ...decoy } = withNumbers(() => 666);
  const pieces = [
    '"',
    '\\',
    '}',
    ']',
    'é',
    '1',
    '},"Task Metrics":',
    '"Finish Time":666,',
    JSON.stringify(decoy['Task Metrics']),
  ];
  const text = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 4 });
  const sections = ['Shuffle Read Metrics', 'Shuffle Write Metrics', 'Input Metrics', 'Output Metrics', 'JVM GC Time'];
  const changes = [
    (event, name) => event['Task Info'].Accumulables.push({ Name: name, Value: name, Update: decoy }),
    (event, name) => Object.assign(event['Task Info'], { 'Executor ID': name }),
    (event, name) => Object.assign(event['Task Info'], { Host: name }),
    (event, name) => Object.assign(event, { 'Task End Reason': { Reason: 'ExceptionFailure', Description: name } }),
    (event) => Object.assign(event, { Extra: decoy }),
    (event, name) => Object.assign(event['Task Metrics'] ?? {}, { [name]: name, Nested: decoy }),
    (event) => Object.assign(event['Task Metrics'] ?? {}, { 'Updated Blocks': [block('rdd_1_2', true, true)] }),
    (event) => Object.assign(event['Task Metrics'] ?? {}, { 'Executor Run Time': 1.5e30, 'JVM GC Time': 0.5 }),
    (event) => delete event['Task Metrics'],
    (event) => delete event['Task Executor Metrics'],
    (event) => delete event['Task Info']['Partition ID'] && delete event['Task Info'].Killed,
    (event) => delete event['Task Metrics']?.['Shuffle Read Metrics']?.['Push Based Shuffle'],
    (event) => delete event['Task Metrics']?.['Shuffle Read Metrics']?.['Local Bytes Read'],
    ...sections.map((section) => (event) => delete event['Task Metrics']?.[section]),
  ];
  const numbers = fc.array(fc.oneof(fc.nat(), fc.maxSafeNat()), { minLength: 11, maxLength: 23 });
  let scanned = 0;
  const property = fc.property(numbers, fc.subarray(changes, { maxLength: 4 }), text, (values, chosen, name) => {
    let count = 0;
    const event = withNumbers(() => values[count++ % values.length]);
    for (const change of chosen) change(event, name);
    const fields = scanTaskEnd(Buffer.from(JSON.stringify(event)));
    if (fields === undefined) return;
    scanned++;
    expect(toTaskRecord(fields)).toEqual(toTaskRecord(event));
  });
  fc.assert(property, { seed: 8, numRuns: 1000 });
  expect(scanned).toBeGreaterThan(400);
});
