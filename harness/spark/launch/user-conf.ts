import { InputError } from '../../../core/errors.js';
import type { SparkSettings } from '../../measure/results.js';
import type { Master } from './target-master.js';

export type Conf = Readonly<Record<string, string>>;
type SavedConf = SparkSettings['conf'];

/** Settings that the matrix varies or depends on, each with what to do instead. */
const OWNED_KEYS = new Map([
  ['spark.master', 'Use --master.'],
  ['spark.executor.memory', 'Use --heap.'],
  ['spark.memory.fraction', 'Use --memory and --heap.'],
  ['spark.memory.offHeap.enabled', 'OFF_HEAP gets a pool of the size in --memory.'],
  ['spark.memory.offHeap.size', 'OFF_HEAP gets a pool of the size in --memory.'],
  ['spark.serializer', 'Use --serializer.'],
  ['spark.rdd.compress', 'Use --compression.'],
  ['spark.io.compression.codec', 'Use --compression.'],
  ['spark.executor.instances', 'Use --executors.'],
  ['spark.cores.max', 'Use --executors, and --conf spark.executor.cores=N.'],
  ['spark.dynamicAllocation.enabled', 'Every level runs on the same executors.'],
  ['spark.submit.deployMode', 'The driver runs on this machine.'],
]);

const SECRET_KEY = /secret|passw|pwd|token|key|credential|auth|pin\b/i;
/** A switch, or a short number with or without a unit. Any other value may have a secret within it. */
const PLAIN_VALUE = /^(?:true|false|-?\d{1,6}(?:\.\d{1,6})?(?:[kmgt]b?|ms|s|min|h)?)$/i;
/** Hiding anything shorter would only garble a message. */
const SHORTEST_SECRET = 4;

export function checkUserConf(conf: Conf, master: Master): void {
  for (const key of Object.keys(conf)) {
    if (!key.startsWith('spark.')) {
      throw new InputError(
        'Spark ignores a --conf whose key does not start with "spark.". For Hadoop, use spark.hadoop.KEY.',
      );
    }
    const isExecutorHeap = master.kind === 'local' && key === 'spark.driver.memory';
    const remedy = isExecutorHeap ? 'Use --heap.' : OWNED_KEYS.get(key);
    if (remedy) throw new InputError(`storage-bench sets ${key} itself. ${remedy}`);
  }
}

function maySave([key, value]: [string, string]): boolean {
  return PLAIN_VALUE.test(value) && (/^(?:true|false)$/i.test(value) || !SECRET_KEY.test(key));
}

export function savableConf(conf: Conf): SavedConf {
  return Object.fromEntries(Object.entries(conf).map((pair) => [pair[0], maySave(pair) ? pair[1] : null]));
}

export function withheldKeys(saved: SavedConf): string[] {
  return Object.keys(saved).filter((key) => saved[key] === null);
}

/** The saved settings, with the values that were not saved taken from the command line. */
export function restoreConf(saved: SavedConf, given: Conf): Conf {
  const changed = Object.keys(given).filter((key) => saved[key] !== null && saved[key] !== given[key]);
  if (changed.length > 0) {
    throw new InputError(`That run was begun with other ${changed.join(', ')}. Leave it out, or start a new run.`);
  }
  const missing = withheldKeys(saved).filter((key) => given[key] === undefined);
  if (missing.length > 0) {
    throw new InputError(
      `Values that may be secret are not saved. Give these again with --conf: ${missing.join(', ')}.`,
    );
  }
  return { ...saved, ...given } as Conf;
}

/** Hides every value that is not saved, and every word of one, since Spark may quote one JVM option out of several. */
export function redact(text: string, conf: Conf): string {
  return Object.entries(conf)
    .filter((pair) => !maySave(pair))
    .flatMap(([, value]) => [value, ...value.split(/[\s=,;&@:"']+/)])
    .filter((secret) => secret.length >= SHORTEST_SECRET)
    .sort((left, right) => right.length - left.length)
    .reduce((shown, secret) => shown.replaceAll(secret, '***'), text);
}
