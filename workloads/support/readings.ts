import type { RDD } from '../../harness/engine/index.js';
import { total } from './passes.js';
import { draw, word } from './random.js';

export interface Reading {
  sensor: string;
  sequence: number;
  value: number;
}

const SMOOTHING = 32;

/** A sensor's value, smoothed over many draws, so that making it again has a real cost. */
export function makeReading(seed: number, sequence: number): Reading {
  let value = 0;
  for (let field = 1; field <= SMOOTHING; field++) value += draw(seed, sequence, field, 1000);
  return { sensor: `station-${word(draw(seed, sequence, 0, 5000))}-north`, sequence, value };
}

export function totalAbove(readings: RDD<Reading>, pass: number): Promise<number> {
  const threshold = 15_000 + 100 * (pass % 20);
  return total(readings, (sum, { value, sensor }) => (value > threshold ? sum + value + sensor.length : sum));
}
