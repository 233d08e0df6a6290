import { isSwitchedOn, textSetting } from '../../../core/spark/settings.js';
import { isAtLeast } from '../../../core/spark/version.js';
import { isFileSize } from '../../inputs/question.js';
import type { ResolvedInputs } from '../../inputs/resolved-inputs.js';
import type { Decision } from '../decide.js';
import type { Checks } from './check.js';

const CAN_CHANGE = 'spark.sql.optimizer.canChangeCachedPlanOutputPartitioning';
const DEFAULT_SHUFFLE_PARTITIONS = 200;

function columnPruning({ job }: ResolvedInputs, { level }: Decision): string | undefined {
  if (job.form !== 'column-batches' || level === 'NONE') return undefined;
  return (
    'A cache loses column pruning and filter pushdown at the source: Spark reads and stores every column and row of ' +
    'the DataFrame. Select and filter before you cache, as in df.select("a", "b").where("day = 1").cache().'
  );
}

function cachedPlanPartitions({ job, question }: ResolvedInputs, { level, repartition }: Decision): string | undefined {
  const { conf = {}, partitions, sizeKind, estimated } = question;
  if (job.form !== 'column-batches' || level === 'NONE' || repartition !== null) return undefined;
  const hasSetting = isAtLeast(job.version, 3, 2);
  if (!isSwitchedOn(conf, 'spark.sql.adaptive.enabled', hasSetting)) return undefined;
  // The setting is on by default in Spark 3.5 alone.
  const isOnByDefault = isAtLeast(job.version, 3, 5) && !isAtLeast(job.version, 4, 0);
  if (hasSetting && isSwitchedOn(conf, CAN_CHANGE, isOnByDefault)) return undefined;

  const count = Number(textSetting(conf, 'spark.sql.shuffle.partitions') ?? DEFAULT_SHUFFLE_PARTITIONS);
  const isScan = isFileSize(sizeKind) || estimated !== undefined || (partitions !== undefined && partitions !== count);
  if (isScan && conf['spark.sql.adaptive.enabled'] === undefined && partitions !== count) return undefined;
  const remedy = hasSetting ? `Set ${CAN_CHANGE}=true, or coalesce` : 'Coalesce';
  return (
    'If the DataFrame comes from a join or an aggregation, its cache keeps all ' +
    `${Number.isSafeInteger(count) ? `${count} ` : ''}shuffle partitions: adaptive execution does not merge those of ` +
    `a cached query plan. ${remedy} before you cache.`
  );
}

/** What a cache takes away from the optimizer. */
export const DATAFRAME_CHECKS: Checks = {
  'column-pruning': columnPruning,
  'cached-plan-partitions': cachedPlanPartitions,
};
