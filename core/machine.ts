import { totalmem } from 'node:os';

/** The memory that this process may use. Outside a container its limit is missing, 0, or absurdly large. */
export function usableMemoryBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
}
