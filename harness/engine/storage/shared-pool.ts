import { mkdirSync, readdirSync, renameSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDiskFull } from '../../../core/errors.js';
import type { Frame } from '../serializers/codec.js';
import { type BlockId, BlockUnavailable, blockName, type ReportBlock } from './block.js';
import { FrameWriter, readSection, sectionBytes } from './frame-file.js';
import type { ExecutorServices } from './services.js';
import type { Reservation } from './unroll.js';

interface PoolFile {
  name: string;
  sizeBytes: number;
  writtenAtMs: number;
}

/** The file with which an executor holds room in the pool. The driver removes a dead executor's. */
export function claimPrefix(executorName: string): string {
  return `claim-${executorName}-`;
}

function parseBlock(fileName: string): BlockId | undefined {
  const [, owner, index] = /^(rdd_\d+)_(\d+)$/.exec(fileName) ?? [];
  return owner === undefined ? undefined : { owner, index: Number(index) };
}

/**
 * Blocks as files in a memory-backed folder that all executors use. There is no lock for a killed
 * executor to leave behind: a writer first claims room with a sparse file and only then adds up the
 * folder, so of two that race, the later sees the earlier, and the capacity is never passed.
 */
export class SharedPool {
  private readonly directory: string;

  constructor(
    private readonly services: ExecutorServices,
    private readonly report: ReportBlock,
  ) {
    this.directory = services.scratch.shared;
  }

  reserve(block: BlockId): Reservation {
    const claim = this.claimPath(block);
    let held = 0;
    const grow = (bytes: number): boolean => {
      mkdirSync(this.directory, { recursive: true, mode: 0o700 });
      writeFileSync(claim, '', { flag: 'a' });
      truncateSync(claim, bytes);
      if (this.discardDownToCapacity(block.owner)) held = bytes;
      else truncateSync(claim, held);
      return held === bytes;
    };
    return {
      growTo: (bytes) => bytes <= held || this.unlessFull(() => grow(bytes)),
      release: () => rmSync(claim, { force: true }),
    };
  }

  /** Turns the claim into the block. False if there is no room for it after all. */
  add(block: BlockId, frames: Frame[], frameBytes: number, reservation: Reservation): boolean {
    const name = blockName(block);
    const claim = this.claimPath(block);
    const sizeBytes = sectionBytes(frameBytes, frames.length);
    if (!reservation.growTo(sizeBytes)) return false;
    return this.unlessFull(() => {
      new FrameWriter(claim, this.services.meter, true).complete((file) => file.section(name, frames));
      truncateSync(claim, sizeBytes);
      renameSync(claim, join(this.directory, name));
      this.report({ block, place: 'shared', sizeBytes });
      return true;
    });
  }

  read(block: BlockId): Iterable<Frame> {
    const name = blockName(block);
    const explain = (flaw: string): Error =>
      new BlockUnavailable(block, flaw === 'missing' ? 'discarded' : 'damaged', `Shared block ${name} is ${flaw}.`);
    return readSection({ path: join(this.directory, name), label: name, offset: 0 }, this.services.meter, explain);
  }

  remove(block: BlockId): void {
    rmSync(join(this.directory, blockName(block)), { force: true });
    this.report({ block, place: 'shared', sizeBytes: null });
  }

  private claimPath(block: BlockId): string {
    return join(this.directory, claimPrefix(this.services.name) + blockName(block));
  }

  private unlessFull(work: () => boolean): boolean {
    try {
      return this.services.meter.during('io', work);
    } catch (error) {
      if (!isDiskFull(error)) throw error;
      this.services.warn(
        `${this.services.settings.sharedDirectory} is smaller than the shared pool, so blocks go to disk.`,
      );
      return false;
    }
  }

  private listFiles(): PoolFile[] {
    const files: PoolFile[] = [];
    for (const name of readdirSync(this.directory)) {
      const stats = statSync(join(this.directory, name), { throwIfNoEntry: false });
      // A claim became a block while we looked, and the listing may hold neither.
      if (stats === undefined) return this.listFiles();
      files.push({ name, sizeBytes: stats.size, writtenAtMs: stats.mtimeMs });
    }
    return files.sort((left, right) => left.writtenAtMs - right.writtenAtMs);
  }

  private discardDownToCapacity(sparedOwner: string): boolean {
    const files = this.listFiles();
    let excess = files.reduce((total, file) => total + file.sizeBytes, -this.services.settings.offHeapBytes);
    const victims: BlockId[] = [];
    for (const file of files) {
      const block = parseBlock(file.name);
      if (excess <= 0 || block === undefined || block.owner === sparedOwner) continue;
      victims.push(block);
      excess -= file.sizeBytes;
    }
    if (excess > 0) return false;
    for (const victim of victims) {
      this.remove(victim);
      this.services.counters.evictions++;
    }
    return true;
  }
}
