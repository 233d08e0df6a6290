import { availableParallelism } from 'node:os';
import { runCommand } from '../cli/support/exit.js';
import { parseCount } from '../core/parse-values.js';
import { faultTrial } from './faults/trial.js';

// npm run faults -- [RUNS] [FIRST_SEED]
await runCommand('faults', async (): Promise<void> => {
  const runs = parseCount(process.argv[2] ?? '1000', 'The number of runs');
  const firstSeed = parseCount(process.argv[3] ?? '0', 'The first seed');
  const totals = { executorsLost: 0, filesDamaged: 0, damageMet: 0, failed: 0 };
  let nextSeed = firstSeed;
  const lane = async (): Promise<void> => {
    while (nextSeed < firstSeed + runs) {
      const seed = nextSeed++;
      const { level, executorsLost, filesDamaged, damageMet, problems } = await faultTrial(seed);
      totals.executorsLost += executorsLost;
      totals.filesDamaged += filesDamaged;
      totals.damageMet += damageMet;
      totals.failed += Number(problems.length > 0);
      if (problems.length > 0) console.log(`Seed ${seed}, ${level}: ${problems.join('; ')}`);
      if ((seed + 1) % 100 === 0) console.error(`Up to seed ${seed}: ${totals.failed} failed.`);
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, lane));
  console.log(
    `${runs} runs, ${totals.executorsLost} executors killed, ${totals.filesDamaged} files damaged ` +
      `(${totals.damageMet} warnings of damage): ${totals.failed} with a wrong answer, an error or something left behind.`,
  );
  process.exitCode = totals.failed === 0 ? 0 : 1;
});
