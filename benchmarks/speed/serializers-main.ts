import { Packr } from 'msgpackr';
import { builtInSerializer, type Serializer } from '../../harness/engine/index.js';
import { toBatches } from '../../harness/engine/memory/batches.js';
import { elapsedMs, type Finding, interleave, type Measure, ratioOf } from '../support/ratio.js';
import { workloadRecords } from '../support/workload-records.js';

const workload = process.argv[2] as string;
const isFlatLog = workload === 'search-log';
const records = await workloadRecords(
  workload,
  isFlatLog || workload === 'pagerank' || workload === 'costly-parse' ? 200_000 : 20_000,
);
const batches = [...toBatches(records)];

const packr = new Packr({ useRecords: true });
/** The library as it comes. Unlike the engine's serializer of that name, it does not check what it would alter. */
const unchecked: Serializer = {
  name: 'unchecked msgpackr',
  encode: (batch) => packr.pack(batch),
  decode: (bytes): unknown[] => packr.unpack(bytes),
};
const contenders = [builtInSerializer('columnar'), builtInSerializer('msgpackr'), unchecked];
const frames = contenders.map((serializer) => batches.map((batch) => Buffer.from(serializer.encode(batch))));

function nsPerRecord(work: () => void): Measure {
  return () => (elapsedMs(work) * 1e6) / records.length;
}

const encoders = contenders.map((serializer) =>
  nsPerRecord(() => {
    for (const batch of batches) serializer.encode(batch);
  }),
);
const decoders = contenders.map((serializer, index) =>
  nsPerRecord(() => {
    for (const frame of frames[index] ?? []) serializer.decode(frame);
  }),
);

function speedUp(step: string, [columnar, checked, library]: number[][]): Finding {
  const { ratio, top, bottom } = ratioOf(checked, columnar);
  const overLibrary = ratioOf(library, columnar).ratio.estimate.toFixed(2);
  const detail = `${bottom.toFixed(0)} against ${top.toFixed(0)} ns a record; ${overLibrary} over ${unchecked.name}`;
  return { what: `${workload}, ${step} speed over msgpackr`, ratio, target: { atLeast: isFlatLog ? 2 : 0.9 }, detail };
}

const [columnarBytes = 0, msgpackrBytes = 0] = frames.map((encoded) => Buffer.concat(encoded).length / records.length);
const findings: Finding[] = [
  speedUp('encode', await interleave(encoders, 8, 2)),
  speedUp('decode', await interleave(decoders, 8, 2)),
  {
    what: `${workload}, size over msgpackr`,
    ratio: { estimate: columnarBytes / msgpackrBytes },
    target: isFlatLog ? { atMost: 1.1 } : undefined,
    detail: `${columnarBytes.toFixed(1)} against ${msgpackrBytes.toFixed(1)} bytes a record`,
  },
];
process.stdout.write(JSON.stringify(findings));
