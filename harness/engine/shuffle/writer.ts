import { join } from 'node:path';
import type { LineageNode, Shuffle, TaskContext } from '../lineage/node.js';
import type { Batch } from '../memory/batches.js';
import { ObjectPacker } from '../memory/object-packer.js';
import { FrameWriter } from '../storage/frame-file.js';
import { BucketFile, reserveExecution } from './buckets.js';
import { CombiningMap } from './combining-map.js';
import { type MapOutput, sectionLabel } from './shuffle.js';

/** Records held back until they are written. */
interface Buffered {
  add(batch: Batch<unknown>): void;
  sizeBytes(): number;
  batches: Batch<unknown>[];
}

function emptyBuffer({ combiner }: Shuffle): Buffered {
  if (combiner) {
    const map = new CombiningMap(combiner);
    return {
      add: (batch) => map.add(batch),
      sizeBytes: () => map.sizeBytes,
      batches: [map.pairs],
    };
  }
  const packer = new ObjectPacker();
  const batches: Batch<unknown>[] = [];
  return {
    add: (batch) => void batches.push(packer.pack(batch)),
    sizeBytes: () => packer.sizeBytes,
    batches,
  };
}

/** The map side. A spill goes straight into the output file, since the reading side merges anyway. */
export function writeMapOutput(reader: LineageNode, mapPartition: number, task: TaskContext): MapOutput {
  const shuffle = reader.operator.shuffle as Shuffle;
  const { directory, meter, counters } = task.services;
  const path = join(directory, 'shuffle', `shuffle_${reader.id}_${mapPartition}`);
  const route = shuffle.router(mapPartition);
  const reservation = reserveExecution(task);
  counters.mapTasks++;
  return new FrameWriter(path, meter).complete((file) => {
    const output = new BucketFile(file, (partition) => sectionLabel(reader.id, mapPartition, partition), task);
    let buffer = emptyBuffer(shuffle);
    for (const batch of task.read(shuffle.parent, mapPartition)) {
      buffer.add(batch);
      if (reservation.growTo(buffer.sizeBytes())) continue;
      output.write(buffer.batches, route);
      buffer = emptyBuffer(shuffle);
      reservation.release();
    }
    counters.spilledBytes += file.sizeBytes;
    output.write(buffer.batches, route);
    counters.shuffleBytes += file.sizeBytes;
    return { path, offsets: output.offsets };
  });
}
