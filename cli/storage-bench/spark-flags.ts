import type { Options } from 'yargs';
import { PINNED_SPARK_VERSION } from '../../core/spark/version.js';
import { valued } from '../support/strict-flags.js';

const SPARK = 'With --engine spark:';

export const SPARK_FLAGS = {
  master: valued(SPARK, 'A master URL (default local[N], or local-cluster for several executors)'),
  'data-dir': valued(SPARK, 'A Hadoop URI that every executor can reach, for generated or local data'),
  'checkpoint-dir': valued(SPARK, 'A Hadoop URI for checkpoints (default: --data-dir)'),
  'cold-disk': {
    group: SPARK,
    type: 'boolean',
    describe: 'Also run disk levels with their files out of the page cache',
  },
  conf: { ...valued(SPARK, 'KEY=VALUE, passed to Spark; may be repeated'), array: true },
  'install-spark': {
    group: SPARK,
    type: 'boolean',
    describe: `Use pyspark ${PINNED_SPARK_VERSION} from your cache folder, and fetch it if need be`,
  },
} satisfies Record<string, Options>;
