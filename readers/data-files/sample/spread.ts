import { sumOf } from './input-sample.js';

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/**
 * One point in each of `count` equal steps from 0 to 1. Each sits elsewhere in its step, so no period hides.
 * Each `turn` gives other points, and turn 0 starts at 0.
 */
export function spreadPoints(count: number, turn: number = 0): number[] {
  return Array.from({ length: count }, (_, step) => (step + (((step + turn) * GOLDEN_RATIO) % 1)) / count);
}

export interface Hit<Item> {
  item: Item;
  /** How far into the item, from 0 to 1. */
  within: number;
}

/** Lays the items end to end, and finds the one under each of `count` spread points. */
export function spreadOver<Item>(items: Item[], size: (item: Item) => number, count: number): Hit<Item>[] {
  const total = sumOf(items, size);
  let index = 0;
  let start = 0;
  return spreadPoints(count).map((point) => {
    while (index < items.length - 1 && start + size(items[index] as Item) <= point * total) {
      start += size(items[index++] as Item);
    }
    const item = items[index] as Item;
    return { item, within: (point * total - start) / size(item) };
  });
}
