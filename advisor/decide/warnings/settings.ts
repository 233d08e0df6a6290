import { closest, distance } from 'fastest-levenshtein';
import {
  booleanSetting,
  KNOWN_SETTINGS,
  type SettingKey,
  sizeSetting,
  textSetting,
} from '../../../core/spark/settings.js';
import { isAtLeast } from '../../../core/spark/version.js';
import type { ResolvedInputs } from '../../inputs/resolved-inputs.js';
import { THRESHOLDS } from '../../inputs/thresholds.js';
import type { Checks } from './check.js';

const LEGACY_SETTINGS = [
  'spark.storage.memoryFraction',
  'spark.storage.safetyFraction',
  'spark.storage.unrollFraction',
  'spark.shuffle.memoryFraction',
];
const HEAP_SETTINGS: readonly SettingKey[] = ['spark.executor.memory', 'spark.driver.memory'];
const SIZE_SETTINGS: readonly SettingKey[] = [...HEAP_SETTINGS, 'spark.memory.offHeap.size'];
const LOWER_CASE_SETTINGS = KNOWN_SETTINGS.map((key) => key.toLowerCase());

/** A key this close to one of ours is a slip, and too close to hide a secret. */
const MOST_TYPING_SLIPS = 2;
const MOST_SLIPS_LISTED = 5;
const PLAIN_KEY = /^[\w.-]{8,60}$/;

function intendedSetting(key: string): SettingKey | undefined {
  if (!PLAIN_KEY.test(key)) return undefined;
  const nearest = closest(key.toLowerCase(), LOWER_CASE_SETTINGS);
  const setting = KNOWN_SETTINGS[LOWER_CASE_SETTINGS.indexOf(nearest)];
  return setting !== key && distance(key.toLowerCase(), nearest) <= MOST_TYPING_SLIPS ? setting : undefined;
}

function misspelledSetting({ question: { conf = {} } }: ResolvedInputs): string | undefined {
  const slips = Object.keys(conf).flatMap((key) => {
    const intended = intendedSetting(key);
    if (intended === undefined) return [];
    const needsSwitch =
      intended === 'spark.memory.offHeap.size' && !booleanSetting(conf, 'spark.memory.offHeap.enabled');
    const also = needsSwitch ? ', and needs spark.memory.offHeap.enabled=true too' : '';
    return [`Spark ignores ${key}: the key is ${intended}${also}.`];
  });
  return slips.length === 0 ? undefined : slips.slice(0, MOST_SLIPS_LISTED).join(' ');
}

function legacySetting({ question: { conf = {} } }: ResolvedInputs): string | undefined {
  const keys = LEGACY_SETTINGS.filter((key) => conf[key] !== undefined);
  if (keys.length === 0) return undefined;
  return (
    `${keys.join(' and ')} ${keys.length === 1 ? 'has' : 'have'} no effect on Spark 3 or later, nor on Spark 2 ` +
    'outside legacy mode. Use spark.memory.fraction and spark.memory.storageFraction.'
  );
}

function sizeSpelling({ question: { conf = {} } }: ResolvedInputs): string | undefined {
  const keys = SIZE_SETTINGS.filter((key) => !/^\d+[kmgtp]?b?$/i.test(textSetting(conf, key) ?? '0'));
  if (keys.length === 0) return undefined;
  return `Spark may refuse the spelling of ${keys.join(' and ')}. Write a whole number and one letter, such as 1536m.`;
}

function offHeapNotEnabled({ question: { conf = {} }, cluster }: ResolvedInputs): string | undefined {
  if (cluster.offHeapPoolBytes > 0 || !sizeSetting(conf, 'spark.memory.offHeap.size', 'b')) return undefined;
  return 'spark.memory.offHeap.size has no effect without spark.memory.offHeap.enabled=true.';
}

/** Libraries such as Delta have real settings for the levels of their own caches. */
const LEVEL_KEY =
  /^spark\.(?:storage|rdd|cache|persist|default|memory|executor|driver|level|sql\.(?:cache|storage|inMemory))/i;
const DEFAULT_CACHE_LEVEL = 'spark.sql.defaultCacheStorageLevel';

function levelAsSetting({ question: { conf = {} }, job }: ResolvedInputs): string | undefined {
  const namesLevel = ([key, value]: [string, string]): boolean =>
    /storage.?level/i.test(key) ||
    /^(?:StorageLevel\.)?(?:MEMORY_(?:ONLY|AND)|DISK_ONLY|OFF_HEAP)/i.test(String(value).trim());
  const found = Object.entries(conf).find(
    (entry) => PLAIN_KEY.test(entry[0]) && LEVEL_KEY.test(entry[0]) && namesLevel(entry),
  );
  if (found !== undefined) {
    return (
      `Spark has no setting ${found[0]}, and ignores it. A level is chosen in the code, with persist(). ` +
      `From Spark 4.0, ${DEFAULT_CACHE_LEVEL} sets the level of a DataFrame's cache().`
    );
  }
  if (conf[DEFAULT_CACHE_LEVEL] === undefined || isAtLeast(job.version, 4, 0)) return undefined;
  return `${DEFAULT_CACHE_LEVEL} has no effect before Spark 4.0. Choose the level in the code, with persist().`;
}

function memoryWithoutUnit({ question: { conf = {} } }: ResolvedInputs): string | undefined {
  const keys = HEAP_SETTINGS.filter((key) => /^\d+$/.test(textSetting(conf, key) ?? ''));
  if (keys.length === 0) return undefined;
  return (
    `${keys.join(' and ')} ${keys.length === 1 ? 'has' : 'have'} no unit. This answer reads the number as MiB, but ` +
    'parts of Spark read it as bytes, and the job may not start. Add the unit, as in 4096m or 4g.'
  );
}

function offHeapTiny({ question: { conf = {} } }: ResolvedInputs): string | undefined {
  const bytes = sizeSetting(conf, 'spark.memory.offHeap.size', 'b');
  if (!bytes || bytes >= THRESHOLDS.leastOffHeapBytes) return undefined;
  return (
    'spark.memory.offHeap.size is under 1 MiB, which holds no block: a number without a unit is bytes there. ' +
    'Add the unit, as in 4g.'
  );
}

function fractionalTaskCpus({ question: { conf = {} }, job }: ResolvedInputs): string | undefined {
  if (!textSetting(conf, 'spark.task.cpus')?.includes('.') || isAtLeast(job.version, 4, 3)) return undefined;
  return (
    'spark.task.cpus is not a whole number. Spark 4.3 accepts that, and this answer counts tasks as it does, ' +
    'but Spark 3.5 refuses to start. Check it on your version.'
  );
}

/** Settings that do not do what they seem to. Messages name keys, and never values. */
export const SETTING_CHECKS: Checks = {
  'misspelled-setting': misspelledSetting,
  'legacy-setting': legacySetting,
  'size-spelling': sizeSpelling,
  'off-heap-not-enabled': offHeapNotEnabled,
  'off-heap-tiny': offHeapTiny,
  'memory-without-unit': memoryWithoutUnit,
  'level-as-setting': levelAsSetting,
  'fractional-task-cpus': fractionalTaskCpus,
};
