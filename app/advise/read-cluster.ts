import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError } from '../../core/errors.js';
import { KNOWN_SETTINGS, type SparkConf } from '../../core/spark/settings.js';
import {
  type ClusterDescription,
  type ClusterFacts,
  unknownIn,
  withoutUnknowns,
} from '../../readers/cluster/description.js';
import { readClusterFile } from '../../readers/cluster/read-cluster.js';
import { type OperationOptions, sayTo } from '../operation.js';

/** In rising order of precedence. */
export interface ClusterSources {
  /** SparkApplication, EMR or Databricks files, submit scripts, spark-env.sh or spark-defaults.conf. */
  cluster?: readonly string[];
  propertiesFiles?: readonly string[];
  /** The words of a spark-submit command. */
  submitCommand?: readonly string[];
  /** Of those files, and of the inputs. */
  encoding?: string;
}

/** Without one of these the answer would be for another cluster. The rest only refine it. */
const DECIDING_SETTING =
  /^spark\.(?:master|cores\.max|(?:executor|driver)\.memory$|executor\.(?:instances|cores)|memory\.|dynamicAllocation\.(?:enabled|\w+Executors))/;

/** Settles the values that only running a script would give. */
function knownValues(conf: SparkConf, overridden: readonly string[], say: (message: string) => void): SparkConf {
  const isLocal = /^local(?:\[|$)/.test(conf['spark.master'] ?? '');
  const entries = Object.entries(conf).flatMap(([key, value]) => {
    const origin = unknownIn(value);
    if (origin === undefined) return unknownIn(key) === undefined ? [[key, value]] : [];
    if (key.endsWith('JavaOptions') || (key === 'spark.master' && /^\w+:\/\//.test(value)))
      return [[key, withoutUnknowns(value)]];
    const decides = DECIDING_SETTING.test(key) && (key !== 'spark.driver.memory' || isLocal);
    if (overridden.includes(key) || !(KNOWN_SETTINGS as readonly string[]).includes(key)) return [];
    const cause = `${key} is set from ${origin}, and only running the script would give its value.`;
    if (decides) throw new InputError(`${cause} Add --conf ${key}=VALUE to this command.`);
    say(`${cause} Spark's default is used.`);
    return [];
  });
  return Object.fromEntries(entries);
}

/** A script names its files from where it is run, which is most often its own folder. */
function findNamedFile(path: string, folder: string): string {
  const found = unknownIn(path) === undefined ? [resolve(folder, path), path].find(existsSync) : undefined;
  if (found !== undefined) return found;
  throw new InputError(
    `The spark-submit command reads settings from ${unknownIn(path) ?? path}, which is not on this machine. ` +
      'Copy the file here, and give it with --properties-file.',
  );
}

/** Merges every description of the cluster, with spark-submit's precedence. The user decides the `overridden` settings. */
export async function readCluster(
  options: ClusterSources & OperationOptions,
  overridden: readonly string[],
): Promise<{ conf: SparkConf; facts: ClusterFacts }> {
  const { cluster = [], propertiesFiles = [], submitCommand = [], encoding } = options;
  const say = sayTo(options);
  const layers: ClusterDescription[] = [];
  const read = async (path: string, what: string): Promise<ClusterDescription> => {
    const note = (message: string): void => say(`${path}: ${message}`);
    const description = await readClusterFile(path, { what, encoding, encodingFlag: '--encoding', note });
    options.onProgress?.({ kind: 'settings-file', path });
    description.notes?.forEach(note);
    return description;
  };
  const add = async (description: ClusterDescription, folder: string): Promise<void> => {
    // The user's own --properties-file stands in for one that is not on this machine.
    const named =
      propertiesFiles.length > 0 ? description.propertiesFiles?.filter(existsSync) : description.propertiesFiles;
    for (const path of named ?? []) layers.push(await read(findNamedFile(path, folder), 'properties file'));
    layers.push(description);
  };
  for (const path of cluster) {
    const description = await read(path, 'cluster file');
    const { conf, environmentConf, facts } = description;
    if (Object.keys(conf).length === 0 && environmentConf === undefined && facts === undefined) {
      throw new InputError(
        `The cluster file ${path} describes no cluster. Check that it is the right file, and whole.`,
      );
    }
    await add(description, dirname(path));
  }
  for (const path of propertiesFiles) layers.push(await read(path, 'properties file'));
  if (submitCommand.length > 0) {
    const pasted = (await import('../../readers/cluster/submit.js')).describePasted(submitCommand);
    pasted.notes?.forEach(say);
    await add(pasted, '.');
  }
  const conf = Object.assign({}, ...layers.map((own) => own.environmentConf), ...layers.map((own) => own.conf));
  const facts = layers.flatMap((own) => Object.entries(own.facts ?? {})).filter(([, value]) => value !== undefined);
  return { conf: knownValues(conf, overridden, say), facts: Object.fromEntries(facts) };
}
