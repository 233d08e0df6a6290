import { type BlockId, type BlockUpdate, blockName, type Place } from '../storage/block.js';

/** Stands for the shared pool, which belongs to no executor. */
export const SHARED_SLOT = -1;

export interface BlockCopy {
  block: BlockId;
  slot: number;
  place: Place;
  sizeBytes: number;
}

/** The driver's record of where every block is. */
export class BlockDirectory {
  private readonly copies = new Map<string, BlockCopy[]>();

  apply(reporter: number, { block, place, sizeBytes }: BlockUpdate): void {
    const slot = place === 'shared' ? SHARED_SLOT : reporter;
    const others = this.copiesOf(block).filter((copy) => copy.slot !== slot || copy.place !== place);
    if (sizeBytes !== null) others.push({ block, slot, place, sizeBytes });
    if (others.length > 0) this.copies.set(blockName(block), others);
    else this.copies.delete(blockName(block));
  }

  /** Forgets a lost executor's blocks, and returns them. */
  dropSlot(slot: number): BlockId[] {
    const lost = this.all().filter((copy) => copy.slot === slot);
    for (const copy of lost) this.apply(slot, { ...copy, sizeBytes: null });
    return lost.map((copy) => copy.block);
  }

  copiesOf(block: BlockId): BlockCopy[] {
    return this.copies.get(blockName(block)) ?? [];
  }

  /** The slots that hold the block, in ascending order. */
  holders(block: BlockId): number[] {
    const slots = new Set(this.copiesOf(block).map((copy) => copy.slot));
    return [...slots].sort((left, right) => left - right);
  }

  all(): BlockCopy[] {
    return [...this.copies.values()].flat();
  }
}
