import { writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { draw, drawPopular, word } from '../../workloads/support/random.js';
import type { BenchFile, ParquetRecipe } from './truth.js';

/** Seeded draws for one record. Each call takes the next field, so a generator needs no numbering. */
export class Dice {
  private field = 0;

  constructor(
    private readonly seed: number,
    readonly index: number,
  ) {}

  below(limit: number): number {
    return draw(this.seed, this.index, this.field++, limit);
  }

  popular(limit: number): number {
    return drawPopular(this.seed, this.index, this.field++, limit);
  }

  pick(...choices: string[]): string {
    return choices[this.popular(choices.length)] as string;
  }

  many<Item>(count: number, make: () => Item): Item[] {
    return Array.from({ length: count }, make);
  }

  words(count: number, vocabulary: number = 5000): string {
    return this.many(count, () => word(this.popular(vocabulary))).join(' ');
  }

  hex(digits: number): string {
    return this.many(digits, () => this.below(16).toString(16)).join('');
  }
}

export interface Generated {
  name: string;
  header?: string;
  records: number;
  line: (dice: Dice) => string;
  /** With this, the lines are only the source of a Parquet folder that Spark writes. */
  parquet?: ParquetRecipe & { name: string };
}

export function isoTime(seconds: number): string {
  return new Date((1_700_000_000 + seconds) * 1000).toISOString().slice(0, 19);
}

export function generatedText({ name, header, records, line }: Generated): string {
  const lines = Array.from({ length: records }, (_, index) => line(new Dice(name.length, index)));
  return `${(header === undefined ? lines : [header, ...lines]).join('\n')}\n`;
}

export function writeGenerated(generated: Generated, folder: string): BenchFile {
  const { name, parquet } = generated;
  const path = join(folder, name);
  const text = generatedText(generated);
  writeFileSync(path, name.endsWith('.gz') ? gzipSync(text) : text);
  const format = extname(name.replace(/\.gz$/, ''))
    .slice(1)
    .replace(/log|txt/, 'text');
  if (parquet === undefined) return { name, path, format };
  return {
    name: parquet.name,
    path: join(folder, parquet.name),
    format: 'parquet',
    copyOf: { ...parquet, path, format },
  };
}
