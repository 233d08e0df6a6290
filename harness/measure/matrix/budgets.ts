import { parseSize } from '../../../core/parse-size.js';
import type { Budget } from './runs.js';

export const NAMED_BUDGETS = ['ample', 'serialized', 'tight'] as const;
export type NamedBudget = (typeof NAMED_BUDGETS)[number];

export function isNamedBudget(name: string): name is NamedBudget {
  return (NAMED_BUDGETS as readonly string[]).includes(name);
}

/** What the persisted data needs of the fullest executor, found by sizing runs. */
export interface MemoryNeeds {
  /** The least pool that holds one copy as objects, with room to unroll. */
  objectPoolBytes: number;
  /** The same for the largest serialized form that is being measured. */
  serializedPoolBytes: number;
  /** The smallest form of all, without room to unroll. */
  smallestBytes: number;
}

/** While a block is unrolled it reserves up to half as much again as its size. */
export function poolToHold(storedBytes: number, largestBlockBytes: number): number {
  return Math.ceil(storedBytes + largestBlockBytes / 2);
}

/** Two copies in either form, with a margin. */
const AMPLE_FACTOR = 2.5;
/** Enough is cached for the levels to differ, and enough is not. */
const TIGHT_FACTOR = 0.5;
/** Nearer than this to the size as objects, "fits only serialized" would rest on rounding. */
const LEAST_GAP = 1.2;

/** One executor's pool. Undefined for `serialized` when serializing saves too little for it to exist. */
export function namedPoolBytes(budget: NamedBudget, needs: MemoryNeeds): number | undefined {
  const { objectPoolBytes, serializedPoolBytes } = needs;
  if (budget === 'ample') return Math.ceil(AMPLE_FACTOR * Math.max(objectPoolBytes, serializedPoolBytes));
  if (budget === 'tight') return Math.floor(TIGHT_FACTOR * needs.smallestBytes);
  if (objectPoolBytes < LEAST_GAP * serializedPoolBytes) return undefined;
  // A third of the way, on a log scale, from the size serialized to the size as objects.
  return Math.ceil(serializedPoolBytes * (objectPoolBytes / serializedPoolBytes) ** (1 / 3));
}

/** One executor's pool for each budget that exists. `needs` must be given if any budget is named. */
export function poolsOf(
  budgets: readonly string[],
  needs: MemoryNeeds | undefined,
  ampleExecutionBytes: number,
): Omit<Budget, 'heapBytes'>[] {
  return budgets.flatMap((name) => {
    const bytes = isNamedBudget(name) ? namedPoolBytes(name, needs as MemoryNeeds) : parseSize(name, '--memory');
    return bytes === undefined ? [] : [{ name, poolBytes: bytes + (name === 'ample' ? ampleExecutionBytes : 0) }];
  });
}

export function noSerializedBudgetNote(workload: string): string {
  return `${workload} has no "fits serialized" memory setting: serialized, it is nearly as large as it is as objects.`;
}
