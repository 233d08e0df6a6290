import { existsSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { closest } from 'fastest-levenshtein';
import { InputError } from '../../core/errors.js';
import { parseSize } from '../../core/parse-size.js';
import {
  type Count,
  countBetween,
  firstGiven,
  oneOf,
  parseDuration,
  withoutUndefined,
} from '../../core/parse-values.js';
import { LEVEL_NAMES, type LevelName, StorageLevel } from '../../core/spark/storage-level.js';
import { isUri } from '../../core/spark/uri.js';
import { MIB } from '../../core/units.js';
import { MAX_EXECUTORS } from '../../harness/engine/cluster/cluster.js';
import { MAX_PARTITIONS } from '../../harness/engine/config/options.js';
import { DEFAULT_SERIALIZER, SERIALIZERS } from '../../harness/engine/config/serializer-registry.js';
import { isNamedBudget, NAMED_BUDGETS } from '../../harness/measure/matrix/budgets.js';
import { serializerLabel } from '../../harness/measure/matrix/runs.js';
import type { RunSettings } from '../../harness/measure/results.js';
import { GENERATED_WORKLOADS, INPUT_WORKLOAD, WORKLOAD_NAMES } from '../../workloads/catalog.js';

/** What to measure. Each option takes what the flag of that name takes, and errors name the flag. */
export interface MatrixOptions {
  preset?: 'quick' | 'full';
  /** Names, `all`, or paths of modules. */
  workload?: readonly string[];
  input?: string;
  inputFormat?: string;
  encoding?: string;
  delimiter?: string;
  /** Records to generate. */
  size?: Count;
  passes?: Count;
  partitions?: Count;
  seed?: Count;
  levels?: readonly string[];
  /** `ample`, `serialized`, `tight`, or each executor's storage memory, such as `64m`. */
  memory?: readonly string[];
  serializer?: readonly string[];
  compression?: readonly string[];
  offHeapPool?: readonly string[];
  killExecutor?: boolean;
  executors?: Count;
  /** Each executor's heap, such as `512m`. */
  heap?: string;
  samples?: Count;
  /** For one sample, such as `10min`. */
  timeout?: string;
}

/** Defaults are written as options, so that they are read and checked like any others. */
const DEFAULTS = {
  levels: ['all'],
  memory: [...NAMED_BUDGETS],
  serializer: [DEFAULT_SERIALIZER],
  compression: ['none'],
  passes: '5',
  partitions: '12',
  seed: '1',
  // The fewest that give a 95% interval on a median.
  samples: '6',
  timeout: '10min',
} satisfies MatrixOptions;

const PRESETS: Record<'quick' | 'full', MatrixOptions> = {
  quick: { size: '30k', samples: '3', passes: '8', partitions: '6', memory: ['serialized'] },
  full: { workload: ['all'] },
};

const LIMITS = { size: 2 ** 31 - 1, passes: 1000, samples: 10_000, seed: 2 ** 31 - 2, timeoutSeconds: 7 * 86_400 };
const LEAST_HEAP_BYTES = 16 * MIB;

function list<T>(values: readonly string[], flag: string, read: (item: string, flag: string) => T | T[]): T[] {
  // A file's name may hold a comma.
  const items = values.flatMap((value) => (existsSync(value) ? [value] : value.split(',')));
  const given = items.map((item) => item.trim()).filter((item) => item !== '');
  if (given.length === 0) throw new InputError(`${flag} needs at least one value.`);
  return [...new Set(given.flatMap((item) => read(item, flag)))];
}

export function readLevels(values: readonly string[]): LevelName[] {
  return list(values, '--levels', (text) => {
    const name = text
      .toUpperCase()
      .replace(/^STORAGELEVEL\./, '')
      .replaceAll('-', '_');
    if (name === 'ALL') return [...LEVEL_NAMES];
    // PySpark's name for the level that Scala calls MEMORY_AND_DISK.
    if (name === 'MEMORY_AND_DISK_DESER') return ['MEMORY_AND_DISK'];
    if (Object.hasOwn(StorageLevel, name)) return [name as LevelName];
    throw new InputError(`There is no level "${text}". Did you mean ${closest(name.slice(0, 40), LEVEL_NAMES)}?`);
  });
}

function readBudget(text: string): string {
  if (isNamedBudget(text.toLowerCase())) return text.toLowerCase();
  if (!/\d/.test(text))
    throw new InputError(`--memory takes ${NAMED_BUDGETS.join(', ')} or a size such as 64m, not "${text}".`);
  parseSize(text, '--memory');
  return text;
}

function looksLikePath(text: string): boolean {
  return /[\\/.]/.test(text);
}

/** A built-in's name as it is, or a module's absolute path. */
function nameOrModule(text: string, what: string, names: readonly string[], mustExist: boolean): string {
  if (names.includes(text.toLowerCase())) return text.toLowerCase();
  if (!looksLikePath(text)) {
    const nearest = closest(text.slice(0, 40), names);
    throw new InputError(`There is no ${what} "${text}". Did you mean ${nearest}? There are: ${names.join(', ')}.`);
  }
  if (existsSync(text)) return realpathSync(text);
  if (mustExist) throw new InputError(`The ${what} file ${text} does not exist. Check the path.`);
  return resolve(text);
}

function readInput(options: MatrixOptions): RunSettings['input'] {
  if (options.input !== undefined) {
    if (options.size !== undefined)
      throw new InputError('--size is for generated data, and --input is read whole. Leave one out.');
    const { encoding, delimiter } = options;
    return {
      path: isUri(options.input) ? options.input : resolve(options.input),
      format: options.inputFormat,
      encoding,
      delimiter,
    };
  }
  const stray = firstGiven(options, ['inputFormat', 'encoding', 'delimiter']);
  if (stray) throw new InputError(`${stray} describes the file given with --input. Name one, or leave it out.`);
  return null;
}

function readRecordCount(text: string): number {
  // Beside `--memory 64m`, `--size 64m` reads as bytes, and as records it would be a hundred times more.
  if (/\d\s*([mgt]|[kmgt]?i?b(ytes)?)$/i.test(text.trim())) {
    throw new InputError(`--size counts records, and "${text}" could be bytes. Write it out, as in 500k or 2000000.`);
  }
  return countBetween(text, '--size', 1, LIMITS.size);
}

function readSerializers(values: readonly string[], vocabulary: Vocabulary): string[] {
  const serializers = list(values, '--serializer', vocabulary.serializer);
  if (new Set(serializers.map(serializerLabel)).size === serializers.length) return serializers;
  throw new InputError('Two serializers have the same file name, by which results tell them apart. Rename one.');
}

function readHeap(text: string | undefined): number | null {
  const bytes = text === undefined ? null : parseSize(text, '--heap');
  if (bytes !== null && bytes < LEAST_HEAP_BYTES) throw new InputError('--heap must be at least 16m.');
  return bytes;
}

function readTimeout(text: string): number {
  const seconds = parseDuration(text, '--timeout');
  if (seconds <= 0 || seconds > LIMITS.timeoutSeconds)
    throw new InputError('--timeout must be above zero, and at most 7 days.');
  return seconds;
}

/** The names that an engine knows. */
export interface Vocabulary {
  presets: typeof PRESETS;
  workload(text: string): string;
  serializer(text: string, flag: string): string;
}

function embeddedVocabulary(modulesMustExist: boolean): Vocabulary {
  const serializerNames = SERIALIZERS.map(({ name }) => name);
  return {
    presets: PRESETS,
    workload: (text) => nameOrModule(text, 'workload', WORKLOAD_NAMES, modulesMustExist),
    serializer: (text) => nameOrModule(text, 'serializer', serializerNames, modulesMustExist),
  };
}

export interface SettingsOptions {
  /** The embedded engine's by default. */
  vocabulary?: Vocabulary;
  /** The command's own defaults, which a preset and the options override. */
  defaults?: MatrixOptions;
  /** False where a module may exist only once the user's project is built. */
  modulesMustExist?: boolean;
}

export function readSettings(given: MatrixOptions, engine: SettingsOptions = {}): RunSettings {
  const { defaults, modulesMustExist = true, vocabulary = embeddedVocabulary(modulesMustExist) } = engine;
  const input = readInput(given);
  const preset =
    given.preset === undefined ? {} : vocabulary.presets[oneOf(['quick', 'full'])(given.preset, '--preset')];
  const forInput = input ? { workload: [INPUT_WORKLOAD], size: undefined } : {};
  const options = {
    ...DEFAULTS,
    workload: ['search-log'],
    ...defaults,
    ...preset,
    ...forInput,
    ...withoutUndefined(given),
  };
  const levels = readLevels(options.levels);
  const killExecutor = options.killExecutor === true;
  const mostCopies = Math.max(killExecutor ? 2 : 1, ...levels.map((level) => StorageLevel[level].replication));
  return {
    workloads: list(options.workload, '--workload', (text) =>
      text === 'all' ? [...GENERATED_WORKLOADS] : vocabulary.workload(text),
    ),
    input,
    levels,
    memory: list(options.memory, '--memory', readBudget),
    serializers: readSerializers(options.serializer, vocabulary),
    compressions: list(options.compression, '--compression', oneOf(['none', 'lz4'])),
    offHeapPools: list(
      options.offHeapPool ?? [killExecutor ? 'executor,shared' : 'executor'],
      '--off-heap-pool',
      oneOf(['executor', 'shared']),
    ),
    size: options.size === undefined ? null : readRecordCount(String(options.size)),
    passes: countBetween(options.passes, '--passes', killExecutor ? 2 : 1, LIMITS.passes),
    partitions: countBetween(options.partitions, '--partitions', 1, MAX_PARTITIONS),
    executors: countBetween(options.executors ?? mostCopies, '--executors', 1, MAX_EXECUTORS),
    heapBytes: readHeap(options.heap),
    samples: countBetween(options.samples, '--samples', 1, LIMITS.samples),
    seed: countBetween(options.seed, '--seed', 0, LIMITS.seed),
    timeoutSeconds: readTimeout(options.timeout),
    killExecutor,
    cpuProfile: false,
  };
}
