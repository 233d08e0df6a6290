import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { withInput } from '../../../app/advise/read-input.js';
import { explainFailure } from '../../../harness/spark/input-size/explain-failure.js';
import { driverJavaOptions, sessionConf } from '../../../harness/spark/input-size/session-conf.js';
import { readMaster } from '../../../harness/spark/launch/target-master.js';
import { startHdfs } from '../../../scripts/spark-services/hdfs.js';
import { withServices } from '../../../scripts/spark-services/services.js';
import { ROOT } from '../../support/processes.js';
import { scratchDirectory, writeInto } from '../../support/scratch.js';
import { describeWithSpark } from '../../support/spark.js';

const fixture = (name) => `${ROOT}test/readers/data-files/fixtures/${name}`;
const STORED_AS = {
  form: 'pickles',
  serializer: 'java',
  compresses: true,
  javaVersion: 17,
  heapBytes: 2 ** 35,
} as const;

it("keeps the user's credentials and libraries, and drops their cluster and their job", () => {
  const kept = { 'spark.hadoop.fs.s3a.secret.key': 'hunter2', 'spark.jars.packages': 'a:b:1' };
  const given = {
    ...kept,
    'spark.master': 'yarn',
    'spark.submit.deployMode': 'cluster',
    'spark.executor.instances': '2000',
    'spark.kryo.registrator': 'Mine',
    'spark.driver.extraJavaOptions': '-Xss4m -Dpassword="a b"',
  };
  const conf = sessionConf(given, STORED_AS, readMaster('local[2]'), 'scratch');
  expect(conf).toMatchObject({ ...kept, 'spark.master': 'local[2]', 'spark.submit.deployMode': 'client' });
  expect(JSON.stringify(conf)).not.toMatch(/2000|Mine|password/);
  const onCluster = { ...given, 'spark.executor.extraJavaOptions': '-Dpassword=a' };
  expect(JSON.stringify(sessionConf(onCluster, STORED_AS, readMaster('yarn'), 'scratch'))).not.toMatch(/2000|password/);
  expect(driverJavaOptions(given, STORED_AS, 'scratch').join(' ')).toMatch(/^-Dpassword="a b" .*-UseCompressedOops$/);
});

it("gives Spark's cause with a remedy, and without secrets or a stack trace", () => {
  const text = 'An error occurred while calling o1.\n: No FileSystem for scheme "gs" hunter2 swordfish\n\tat org.A.b';
  const said = explainFailure(text, [{ 'spark.a.password': 'hunter2' }, { AWS_SECRET_ACCESS_KEY: 'swordfish' }]);
  expect(said).toMatch(/^No FileSystem for scheme "gs" \*\*\* \*\*\*\. This Spark lacks the connector.*--packages/);
});

describeWithSpark('--input on Spark', () => {
  it('adds up local ORC, a compressed table on HDFS and a catalog table, without running the job', async () => {
    const folder = scratchDirectory();
    cpSync(fixture('users.csv.snappy'), join(folder, 'users/part-0.csv.snappy'));
    const job = writeInto(folder, 'job.py', `open(${JSON.stringify(join(folder, 'ran'))}, "w")`);
    const words = [
      ...['spark-submit', '--master', 'local[7]', '--deploy-mode', 'cluster'],
      ...['--conf', 'spark.sql.catalog.db=org.apache.spark.sql.execution.datasources.v2.jdbc.JDBCTableCatalog'],
      ...['--conf', 'spark.sql.catalog.db.url=jdbc:derby:memory:db;create=true'],
      ...['--conf', 'spark.sql.catalog.db.driver=org.apache.derby.jdbc.EmbeddedDriver', job],
    ];
    // The optimizing compiler costs a short run more than it gives.
    vi.stubEnv('JAVA_TOOL_OPTIONS', '-XX:TieredStopAtLevel=1');
    onTestFinished(() => void vi.unstubAllEnvs());
    await withServices(async (services) => {
      const { content } = await startHdfs(services, join(folder, 'users'));
      const flags = { input: [fixture('users.orc'), content], table: ['db.SYSIBM.SYSDUMMY1'] };
      const { api, estimated } = await withInput({ language: 'python' }, { ...flags, submitCommand: words });
      expect(api).toBe('dataframe');
      expect(estimated.records).toEqual({ typical: 2301, low: 2301, high: 2301 });
      expect(estimated.origin).toMatch(/^users\.orc \(.*\) \+ .* \+ db\.SYSIBM\.SYSDUMMY1, as all columns/);
      // Spark stores the ORC file's 2,000 rows in 45,248 bytes, and the table on HDFS has 300 of them.
      expect(estimated.objects.typical / ((45_248 * 2300) / 2000)).toBeCloseTo(1, 1);
    });
    expect(existsSync(join(folder, 'ran'))).toBe(false);
  });
});
