import type { Place } from './places.js';

/** A command of a job, by the name of its class or of its operator. */
export interface Command extends Place {
  readonly name: string;
  /** Spark's SaveMode, where the command has one. */
  readonly mode?: string;
  /** IF NOT EXISTS, OR REPLACE, or a temporary object. */
  readonly toleratesExisting?: boolean;
  /** Whether another command runs it, as saveAsTable does. Only that other one has the mode that the job asked for. */
  readonly isNested?: boolean;
}

/**
 * `create` fails where its output exists, and `create-once` then does nothing. `modify` changes some of what is there.
 * `send` hands records to the job's own code.
 */
export const WRITE_MODES = [
  'overwrite',
  'append',
  'create',
  'create-once',
  'delete',
  'modify',
  'send',
  'stream',
] as const;
export type WriteMode = (typeof WRITE_MODES)[number];

const WRITES_NOTHING =
  /^(Show|Describe|Set(Command|Catalog|Namespace(Command)?$|Variable)|Reset|Refresh|Cache|Uncache|ClearCache|Explain|Analyze|Add(Jar|File|Archive)|List|CreateTemp|CreateVariable|DropVariable|DropTemp|DropView|Noop)/;
const SAVE_MODES: Readonly<Record<string, WriteMode>> = {
  Overwrite: 'overwrite',
  Append: 'append',
  ErrorIfExists: 'create',
  Ignore: 'create-once',
};

/** Null for a command that changes no data. One that is not known is taken to change some. */
export function writeModeOf({ name, mode = '', table, toleratesExisting }: Command): WriteMode | null {
  if (WRITES_NOTHING.test(name) || table === 'noop-table') return null;
  if (Object.hasOwn(SAVE_MODES, mode)) return SAVE_MODES[mode] as WriteMode;
  if (name === 'Foreach') return 'send';
  if (/Stream|MicroBatch/.test(name)) return 'stream';
  if (name.startsWith('AppendData')) return 'append';
  if (/^(Atomic)?(Overwrite|ReplaceTable)/.test(name)) return 'overwrite';
  if (/^(Drop(Table|Namespace|Database)|Truncate)/.test(name)) return 'delete';
  if (!/^(Atomic)?Create/.test(name)) return 'modify';
  return !toleratesExisting ? 'create' : name.includes('AsSelect') ? 'create-once' : null;
}
