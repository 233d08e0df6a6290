import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SparkInstallation } from '../installation/installation.js';
import type { Master } from './target-master.js';
import type { Conf } from './user-conf.js';

function escaped(text: string): string {
  return text.replace(/[^\w./,-]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/**
 * Writes the settings to a file that only its owner can read, since any user can read a command line.
 * Spark then ignores its spark-defaults.conf, so that goes first.
 */
export function writeProperties({ home, env }: SparkInstallation, conf: Conf, directory: string): string {
  const defaultsPath = join(env.SPARK_CONF_DIR || join(home, 'conf'), 'spark-defaults.conf');
  const defaults = existsSync(defaultsPath) ? readFileSync(defaultsPath, 'utf8') : '';
  const lines = Object.entries(conf).map(([key, value]) => `${escaped(key)}=${escaped(value)}`);
  const path = join(directory, 'spark.properties');
  writeFileSync(path, `${defaults}\n\n${lines.join('\n')}\n`, { mode: 0o600 });
  return path;
}

/** The workers of local-cluster write to SPARK_HOME/work, which may be read-only and is never cleared. */
function shadowHome(home: string, directory: string): string {
  const shadow = join(directory, 'home');
  mkdirSync(shadow);
  for (const name of readdirSync(home)) if (name !== 'work') symlinkSync(join(home, name), join(shadow, name));
  return shadow;
}

/** An environment in which all that Spark writes on this machine lands in `directory`, even if it is killed. */
export function sandboxEnv(installation: SparkInstallation, master: Master, directory: string): NodeJS.ProcessEnv {
  const env = master.onThisMachine ? installation.localEnv : installation.env;
  const javaOptions = [env.JAVA_TOOL_OPTIONS, '-XX:-UsePerfData', `"-Djava.io.tmpdir=${directory}"`];
  return {
    ...env,
    SPARK_HOME: master.kind === 'local-cluster' ? shadowHome(installation.home, directory) : installation.home,
    JAVA_TOOL_OPTIONS: javaOptions.filter(Boolean).join(' '),
    TMPDIR: directory,
    PYTHONDONTWRITEBYTECODE: '1',
  };
}
