import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { findSpark } from '../../harness/spark/installation/installation.js';
import { start } from './processes.js';
import { scratchDirectory, writeInto } from './scratch.js';

/** Runs one of Spark's servers until the test ends, and waits for `ready`. SPARK_LOCAL_IP keeps it on loopback. */
async function startServer(name, values, ready, env = {}) {
  const { home, localEnv } = await findSpark();
  const options = { env: { ...localEnv, ...env }, detached: true };
  const { child, ended } = start(
    join(home, 'bin', 'spark-class'),
    [`org.apache.spark.deploy.${name}`, ...values],
    options,
  );
  onTestFinished(async () => {
    process.kill(-child.pid, 'SIGKILL');
    await ended;
  });
  return new Promise((resolve, reject) => {
    let output = '';
    child.stderr.on('data', (text) => {
      output += text;
      const match = ready.exec(output);
      if (match) resolve(match);
    });
    ended.then(() => reject(new Error(output)));
  });
}

export async function startHistoryServer(logs, env = {}) {
  const settings = writeInto(
    scratchDirectory(),
    'settings',
    `spark.history.fs.logDirectory file://${logs}\nspark.history.ui.port 0\n`,
  );
  const ready = /Bound HistoryServer to (\S+), and started at \S+:(\d+)\D/;
  const [, host, port] = await startServer('history.HistoryServer', ['--properties-file', settings], ready, env);
  if (host !== '127.0.0.1') throw new Error(`The History Server listens on ${host}.`);
  return `http://${host}:${port}`;
}

/** A standalone master with one worker, which has room for a driver and two executors. Returns its URL. */
export async function startStandalone() {
  const onLoopback = ['--host', '127.0.0.1', '--port', '0', '--webui-port', '0'];
  const withoutRest = { SPARK_MASTER_OPTS: '-Dspark.master.rest.enabled=false' };
  const [, master] = await startServer(
    'master.Master',
    onLoopback,
    /Starting Spark master at (spark:\/\/[\d.:]+)\s/,
    withoutRest,
  );
  const worker = [...onLoopback, '--cores', '3', '--memory', '2g', '--work-dir', scratchDirectory(), master];
  await startServer('worker.Worker', worker, /Successfully registered with master/);
  return master;
}
