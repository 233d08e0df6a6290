import type { Language } from '../../core/spark/api.js';
import type { SparkConf } from '../../core/spark/settings.js';
import { LEVEL_NAMES, type LevelName, localName, StorageLevel } from '../../core/spark/storage-level.js';

export const ONE_COPY_LEVELS: string[] = LEVEL_NAMES.filter((level) => StorageLevel[level].replication === 1);

function whyNot(level: LevelName, language: Language, conf: SparkConf): string | null {
  if (localName(level, language) === null) {
    const namesake = LEVEL_NAMES.find((other) => localName(other, language) === level);
    return `PySpark lacks it. What PySpark calls ${level} is ${namesake} in --levels`;
  }
  const { useOffHeap, replication } = StorageLevel[level];
  const hasPool =
    conf['spark.memory.offHeap.enabled']?.trim().toLowerCase() === 'true' &&
    /[1-9]/.test(conf['spark.memory.offHeap.size'] ?? '');
  if (useOffHeap && !hasPool) {
    return 'with no off-heap memory its blocks all go to disk. Set spark.memory.offHeap.enabled and spark.memory.offHeap.size with --conf';
  }
  const isLocal = /^local(?:$|\[)/.test(conf['spark.master'] ?? '');
  return replication > 1 && isLocal ? 'local mode has one executor, so no copy would be made' : null;
}

/** The levels that are worth a run, and a note for each of the others. */
export function chooseLevels(
  asked: readonly LevelName[],
  language: Language,
  conf: SparkConf,
): { levels: LevelName[]; notes: string[] } {
  const chosen = { levels: [] as LevelName[], notes: [] as string[] };
  for (const level of asked) {
    const reason = whyNot(level, language, conf);
    if (reason === null) chosen.levels.push(level);
    else chosen.notes.push(`${level} is left out: ${reason}.`);
  }
  return chosen;
}
