import { withoutUndefined } from '../../core/parse-values.js';
import type { LevelName } from '../../core/spark/storage-level.js';
import type { NamedBudget } from '../../harness/measure/matrix/budgets.js';
import type { RunSettings } from '../../harness/measure/results.js';
import { FIRST_RUN_WORKLOAD } from '../../workloads/catalog.js';
import type { MatrixOptions } from './read-settings.js';
import { readSettings } from './read-settings.js';

/**
 * Many actions on little data keep a sample short. Two partitions keep the executors from competing for cores.
 * The general-purpose serializer stands for Spark's default one; `columnar` is too near objects for 3 samples to show.
 */
const DATA: MatrixOptions = {
  workload: [FIRST_RUN_WORKLOAD],
  size: '1500',
  passes: '24',
  partitions: '2',
  serializer: ['v8'],
};

/** Each setting has the levels that its rule chooses between. The other levels run once, where they are of use. */
const LEVELS_BY_MEMORY: Record<NamedBudget, LevelName[]> = {
  ample: [
    'NONE',
    'MEMORY_ONLY',
    'MEMORY_ONLY_2',
    'MEMORY_ONLY_SER',
    'MEMORY_ONLY_SER_2',
    'MEMORY_AND_DISK',
    'MEMORY_AND_DISK_2',
  ],
  serialized: ['NONE', 'MEMORY_ONLY', 'MEMORY_ONLY_SER', 'OFF_HEAP'],
  tight: [
    'NONE',
    'MEMORY_ONLY_SER',
    'MEMORY_AND_DISK_SER',
    'MEMORY_AND_DISK_SER_2',
    'DISK_ONLY',
    'DISK_ONLY_2',
    'DISK_ONLY_3',
  ],
};

/** `run --preset quick` on the embedded engine. Options override it, as they do any preset. */
export function readFirstRunSettings(options: MatrixOptions): RunSettings {
  const data = options.workload === undefined && options.input === undefined ? DATA : {};
  const settings = readSettings({ ...data, memory: Object.keys(LEVELS_BY_MEMORY), ...withoutUndefined(options) });
  const choseCases = options.levels !== undefined || options.memory !== undefined;
  return choseCases ? settings : { ...settings, levelsByMemory: LEVELS_BY_MEMORY };
}
