import type { Context, InputFile, Workload, WorkloadRun, WorkloadSetup } from '../harness/engine/index.js';
import { eachPass, total } from './support/passes.js';

const ESCAPES: Record<string, string> = { '\\\\': '\\', '\\t': '\t', '\\n': '\n', '\\r': '\r' };

function rowParser(columns: string[]): (line: string) => object {
  const emptyRow = Object.fromEntries(columns.map((column) => [column, '']));
  return (line) => {
    const row = { ...emptyRow };
    line.split('\t').forEach((field, index) => {
      row[columns[index] as string] = field.includes('\\')
        ? field.replace(/\\[\\tnr]/g, (escaped) => ESCAPES[escaped] as string)
        : field;
    });
    return row;
  };
}

function parser({ format, columns }: InputFile): (line: string) => unknown {
  if (format === 'csv') return rowParser(columns ?? []);
  return format === 'jsonl' ? (line): unknown => JSON.parse(line) : (line) => line;
}

/** Touches every value of a record, and reads one character of each text. */
function weigh(value: unknown, pass: number): number {
  if (typeof value === 'string') return value === '' ? 0 : value.length + value.charCodeAt(pass % value.length);
  if (typeof value !== 'object' || value === null) return 1;
  let weight = 0;
  for (const part of Array.isArray(value) ? value : Object.values(value)) weight += weigh(part, pass);
  return weight;
}

export default {
  description: 'Reads your file as lines, rows or JSON values, and scans every field in each action.',
  prepare({ input }: WorkloadSetup): void {
    if (input === null) throw new Error('It measures your own file: name one with --input.');
  },
  run(context: Context, run: WorkloadRun): Promise<number[]> {
    const input = run.input as InputFile;
    const records = context.textFile(input.path, run.partitions).map(parser(input)).persist(run.level);
    return eachPass(run.passes, (pass) => total(records, (sum, record) => sum + weigh(record, pass)));
  },
} satisfies Workload;
