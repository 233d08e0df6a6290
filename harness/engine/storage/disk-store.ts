import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { isDiskFull } from '../../../core/errors.js';
import type { Frame } from '../serializers/codec.js';
import type { Counters } from '../support/counters.js';
import type { PhaseMeter } from '../support/phases.js';
import { type BlockId, BlockUnavailable, blockName, type ReportBlock } from './block.js';
import { FrameWriter, readSection } from './frame-file.js';

export class DiskStore {
  private readonly sizes = new Map<string, number>();

  constructor(
    private readonly directory: string,
    private readonly meter: PhaseMeter,
    private readonly counters: Counters,
    private readonly report: ReportBlock,
  ) {}

  sizeOf(block: BlockId): number | undefined {
    return this.sizes.get(blockName(block));
  }

  write(block: BlockId, frames: Iterable<Frame>): void {
    const name = blockName(block);
    try {
      const sizeBytes = new FrameWriter(join(this.directory, name), this.meter).complete((file) => {
        file.section(name, frames);
        return file.sizeBytes;
      });
      this.sizes.set(name, sizeBytes);
      this.report({ block, place: 'disk', sizeBytes });
    } catch (error) {
      if (!isDiskFull(error)) throw error;
      throw new BlockUnavailable(block, 'disk-full', `The disk is full, so block ${name} was not stored.`);
    }
  }

  *read(block: BlockId): Generator<Frame> {
    const name = blockName(block);
    const damaged = (flaw: string): Error =>
      new BlockUnavailable(block, 'damaged', `Block ${name} on disk is ${flaw}.`);
    for (const frame of readSection(
      { path: join(this.directory, name), label: name, offset: 0 },
      this.meter,
      damaged,
    )) {
      this.counters.diskReadBytes += frame.length;
      yield frame;
    }
  }

  remove(block: BlockId): void {
    if (!this.sizes.delete(blockName(block))) return;
    rmSync(join(this.directory, blockName(block)), { force: true });
    this.report({ block, place: 'disk', sizeBytes: null });
  }
}
