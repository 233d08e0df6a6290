import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tuneJob } from '../app/job/tune.js';
import { runCommand } from '../cli/support/exit.js';
import { compileJar } from '../harness/spark/installation/compile-java.js';
import { findSpark } from '../harness/spark/installation/installation.js';
import { inWorkspace } from './support/workspace.js';

/* Usage: many-sites.js. Tunes a job of 200 cache sites and one of 2,000, and compares the time that tune itself takes. */

/** Java limits the length of a method. */
const SITES_IN_METHOD = 200;
const MOST_RATIO = 15;

function javaSource(sites: number): string {
  const methods = Array.from({ length: sites / SITES_IN_METHOD }, (_, index) => `part${index}`);
  const body = 'use(context.parallelize(List.of(1, 2, 3), 1).cache());\n'.repeat(SITES_IN_METHOD);
  return `import java.util.List;
import org.apache.spark.api.java.*;
public class Sites {
static JavaSparkContext context;
static void use(JavaRDD<Integer> numbers) { numbers.count(); numbers.count(); }
${methods.map((name) => `static void ${name}() {\n${body}}`).join('\n')}
public static void main(String[] words) {
context = new JavaSparkContext();
${methods.map((name) => `${name}();`).join(' ')}
context.stop();
}
}`;
}

/** The seconds from the profiled run's log to the answer. */
function analysisSeconds(sites: number): Promise<number> {
  return inWorkspace(async ({ directory, signal }) => {
    const spark = await findSpark();
    Object.assign(process.env, spark.localEnv);
    writeFileSync(join(directory, 'Sites.java'), javaSource(sites));
    const job = ['--master', 'local[2]', '--conf', 'spark.ui.enabled=false', '--class', 'Sites'];
    const options = {
      command: [spark.submit, ...job, await compileJar(spark, [directory])],
      out: join(directory, 'out'),
      signal,
    };
    const { runs, sites: found } = await tuneJob({ ...options, runs: 1 });
    const startMs = performance.now();
    await tuneJob({ ...options, resume: true });
    const seconds = (performance.now() - startMs) / 1000;
    const safe = found.filter(({ safety }) => safety === 'safe').length;
    console.log(
      `${found.length} sites, ${safe} safe: job ${runs[0]?.seconds} s, check ${runs[0]?.checkSeconds} s, analysis ${seconds.toFixed(1)} s`,
    );
    return seconds;
  });
}

await runCommand('many sites', async (): Promise<void> => {
  const few = await analysisSeconds(200);
  const ratio = (await analysisSeconds(2000)) / few;
  console.log(`10 times the sites take ${ratio.toFixed(1)} times as long to analyse.`);
  process.exitCode = Number(ratio > MOST_RATIO);
});
