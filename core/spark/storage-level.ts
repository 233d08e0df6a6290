import type { Api, Language } from './api.js';

/** A level is five flags. All behaviour follows from the flags; the name is only for people. */
export interface StorageLevel {
  readonly name: LevelName;
  readonly useDisk: boolean;
  readonly useMemory: boolean;
  readonly useOffHeap: boolean;
  readonly deserialized: boolean;
  readonly replication: number;
}

export const LEVEL_NAMES = [
  'NONE',
  'MEMORY_ONLY',
  'MEMORY_ONLY_2',
  'MEMORY_ONLY_SER',
  'MEMORY_ONLY_SER_2',
  'MEMORY_AND_DISK',
  'MEMORY_AND_DISK_2',
  'MEMORY_AND_DISK_SER',
  'MEMORY_AND_DISK_SER_2',
  'DISK_ONLY',
  'DISK_ONLY_2',
  'DISK_ONLY_3',
  'OFF_HEAP',
] as const;

export type LevelName = (typeof LEVEL_NAMES)[number];

type Flag = 'disk' | 'memory' | 'offHeap' | 'objects';

function level(name: LevelName, flags: Flag[], replication: number = 1): StorageLevel {
  return Object.freeze({
    name,
    useDisk: flags.includes('disk'),
    useMemory: flags.includes('memory'),
    useOffHeap: flags.includes('offHeap'),
    deserialized: flags.includes('objects'),
    replication,
  });
}

export const StorageLevel: Readonly<Record<LevelName, StorageLevel>> = Object.freeze({
  NONE: level('NONE', []),
  MEMORY_ONLY: level('MEMORY_ONLY', ['memory', 'objects']),
  MEMORY_ONLY_2: level('MEMORY_ONLY_2', ['memory', 'objects'], 2),
  MEMORY_ONLY_SER: level('MEMORY_ONLY_SER', ['memory']),
  MEMORY_ONLY_SER_2: level('MEMORY_ONLY_SER_2', ['memory'], 2),
  MEMORY_AND_DISK: level('MEMORY_AND_DISK', ['disk', 'memory', 'objects']),
  MEMORY_AND_DISK_2: level('MEMORY_AND_DISK_2', ['disk', 'memory', 'objects'], 2),
  MEMORY_AND_DISK_SER: level('MEMORY_AND_DISK_SER', ['disk', 'memory']),
  MEMORY_AND_DISK_SER_2: level('MEMORY_AND_DISK_SER_2', ['disk', 'memory'], 2),
  DISK_ONLY: level('DISK_ONLY', ['disk']),
  DISK_ONLY_2: level('DISK_ONLY_2', ['disk'], 2),
  DISK_ONLY_3: level('DISK_ONLY_3', ['disk'], 3),
  OFF_HEAP: level('OFF_HEAP', ['disk', 'memory', 'offHeap']),
});

/** The level that differs from `name` in `changes` alone, where Spark has one. */
export function levelWith(name: LevelName, changes: Partial<Omit<StorageLevel, 'name'>>): LevelName | undefined {
  const wanted = JSON.stringify({ ...StorageLevel[name], ...changes });
  return LEVEL_NAMES.find((other) => JSON.stringify({ ...StorageLevel[other], name }) === wanted);
}

/** The level that stores the same as `name` while every block fits in memory. `DISK_ONLY` and `OFF_HEAP` have none. */
export function withoutDisk(name: LevelName): LevelName {
  return (StorageLevel[name].useMemory && levelWith(name, { useDisk: false })) || name;
}

export function storesBlocks(storageLevel: StorageLevel): boolean {
  return storageLevel.useMemory || storageLevel.useDisk;
}

/** PySpark gives the plain names to the serialized levels, and has one level for objects. */
const PYSPARK_NAMES: Partial<Record<LevelName, string | null>> = {
  MEMORY_ONLY: null,
  MEMORY_ONLY_2: null,
  MEMORY_ONLY_SER: 'MEMORY_ONLY',
  MEMORY_ONLY_SER_2: 'MEMORY_ONLY_2',
  MEMORY_AND_DISK: 'MEMORY_AND_DISK_DESER',
  MEMORY_AND_DISK_2: null,
  MEMORY_AND_DISK_SER: 'MEMORY_AND_DISK',
  MEMORY_AND_DISK_SER_2: 'MEMORY_AND_DISK_2',
};

/** A level's name in a language, or null where that language lacks it. */
export function localName(level: LevelName, language: Language): string | null {
  const renamed = language === 'python' ? PYSPARK_NAMES[level] : undefined;
  return renamed === undefined ? level : renamed;
}

/** The level that a name means in a language. A Scala name that the language lacks keeps its Scala meaning. */
export function levelNamed(name: string, language: Language): LevelName | undefined {
  return LEVEL_NAMES.find((own) => localName(own, language) === name) ?? LEVEL_NAMES.find((own) => own === name);
}

/** What `cache()` stands for. */
export function cacheLevel(api: Api, language: Language): LevelName {
  if (api === 'dataframe') return 'MEMORY_AND_DISK';
  return language === 'python' ? 'MEMORY_ONLY_SER' : 'MEMORY_ONLY';
}
