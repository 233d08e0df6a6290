import { sum } from 'simple-statistics';
import { groupBy } from '../../../core/group-by.js';
import type {
  LoggedQuery,
  LoggedScan,
  LoggedStage,
  LoggedSubplan,
} from '../../../readers/event-log/history/application-run.js';
import { cacheReads } from '../facts/cached-plans.js';
import type { Context, Dataset } from '../facts/dataset.js';
import { libraryOfCallSite } from '../facts/libraries.js';
import { siteOfStage } from '../facts/naming.js';
import { COLUMNAR_FORMAT } from '../pricing/assumed-size.js';
import { type Claims, type Computation, claim, isUnclaimed, type RepeatedWork } from '../pricing/repeated-work.js';
import { byAmountRead, DataVersions, totalOf } from './same-data.js';

/** No DataFrame of the user's ends in one of these, or none whose size can be guessed, as after `explode`. */
const PASSED_OVER =
  /Exchange|^Sort$|^PartialAggregate|Command|Write|Limit|TakeOrdered|Subquery|^Execute|AppendData|Overwrite|^Expand|^Generate/;
/** Each read of these parses every row, whatever it selects. */
const ROW_FORMAT = /^(csv|json|text|xml|avro|jdbcrelation|hive)$/;
/** The stage in which a result comes out also runs the start of the query that uses it. */
const TOP_STAGE_SHARE = 0.75;
/** A read of fewer bytes than this share of the cache's source is not of the same data. */
const LEAST_WHOLE_READ = 0.9;

/** A stage, with the scans that feed it and the shuffles since. */
interface Step {
  readonly stage: LoggedStage;
  readonly scans: ReadonlySet<number>;
  readonly shuffles: number;
}

interface Occurrence {
  readonly query: LoggedQuery;
  readonly subplan: LoggedSubplan;
  readonly steps: readonly Step[];
}

function stepsByQuery({ run }: Context): Map<LoggedQuery, Step[]> {
  const found = new Map<LoggedQuery, Step[]>();
  const byLastRdd = new Map<number, Step>();
  for (const stage of run.stages) {
    const query = run.queries.get(stage.queryId ?? -1);
    if (query === undefined) continue;
    const feeders = stage.rddIds
      .flatMap((id) => run.rdds.get(id)?.parentIds ?? [])
      .flatMap((id) => byLastRdd.get(id) ?? [])
      .filter(
        (feeder) => feeder.stage.queryId === query.id && !stage.rddIds.includes(feeder.stage.rddIds.at(-1) as number),
      );
    // Adaptive execution can give a scan new accumulators. With one scan there is no doubt all the same.
    const isOnlyScan = query.scans.length === 1 && query.caches.length === 0 && feeders.length === 0;
    const scans = new Set([...(isOnlyScan ? [0] : stage.scans), ...feeders.flatMap((feeder) => [...feeder.scans])]);
    const step = {
      stage,
      scans,
      shuffles: feeders.reduce((most, feeder) => Math.max(most, feeder.shuffles + 1), 0),
    };
    byLastRdd.set(stage.rddIds.at(-1) ?? -1, step);
    if (!found.has(query)) found.set(query, []);
    found.get(query)?.push(step);
  }
  return found;
}

/** Rereading a columnar file costs less than a cache, which loses its column pruning and filter pushdown. */
function keyOf({ scans }: LoggedQuery, subplan: LoggedSubplan, isCached: boolean): string | undefined {
  if (subplan.isLimited) return undefined;
  if (isCached && subplan.operator !== 'Scan') return subplan.key;
  if (subplan.operator !== 'Scan') {
    // Within one stage, the log cannot tell the reading of a cache from what is computed on it.
    const onlyReadsCaches =
      subplan.shuffles === 0 &&
      scans.slice(subplan.firstScan, subplan.endScan).every(({ format }) => format === 'cache');
    return subplan.computes && !onlyReadsCaches && !PASSED_OVER.test(subplan.operator) ? subplan.key : undefined;
  }
  const { format, key } = scans[subplan.firstScan] as LoggedScan;
  return ROW_FORMAT.test(format) ? key : undefined;
}

function computationOf({ wallSeconds }: Context, { query, subplan, steps }: Occurrence): Computation | undefined {
  const isOwn = (scan: number): boolean => scan >= subplan.firstScan && scan < subplan.endScan;
  const inner = steps.filter(
    ({ scans, shuffles }) => shuffles < subplan.shuffles && scans.size > 0 && [...scans].every(isOwn),
  );
  const top = steps.filter(({ scans, shuffles }) => shuffles === subplan.shuffles && [...scans].some(isOwn));
  if (top.length === 0) return undefined;
  const wall = (own: Step[]): number => sum(own.map(({ stage }) => wallSeconds.get(stage) as number));
  const stages = [...inner, ...top].map(({ stage }) => stage);
  const isBare = query.subplans.at(-2) === subplan && /\bNoopWrite\b/.test(query.command?.text ?? '');
  const buildSeconds = wall(inner) + (isBare ? 1 : TOP_STAGE_SHARE) * wall(top);
  return { stages, seconds: wall(inner) + wall(top), buildSeconds, isBare, subplan };
}

function scansOf({ query, subplan }: Pick<Occurrence, 'query' | 'subplan'>): readonly LoggedScan[] {
  return query.scans.slice(subplan.firstScan, subplan.endScan);
}

function describeRepeat(
  context: Context,
  first: Occurrence,
  computations: Computation[],
  dataset: Dataset | null,
): RepeatedWork {
  const scans = scansOf(first);
  const top = computations[0]?.stages.at(-1) as LoggedStage;
  const sources = [...new Set(scans.map(({ name }) => name))].slice(0, 2).join(' and ');
  const step = first.subplan.operator.startsWith('Scan') ? '' : ` up to its ${first.subplan.operator}`;
  return {
    rddId: null,
    name: `a DataFrame from ${sources}${step}, first used by ${siteOfStage(context.run, top)}`,
    library: libraryOfCallSite(context.run, first.query.action),
    form: 'column-batches',
    origin: {
      sourceBytes: top.inputBytes,
      sourceRecords: top.inputRecords,
      shuffleBytes: top.shuffleReadBytes,
      sourceFormat: scans.some(({ format }) => COLUMNAR_FORMAT.test(format)) ? 'parquet' : null,
      partitions: top.tasks,
      columns: first.subplan.columns,
    },
    computations,
    dataset,
    scanKeys: scans.map(({ key }) => key),
    doubt: null,
  };
}

function repeatsOf(
  context: Context,
  occurrences: Occurrence[],
  dataset: Dataset | null,
  claims: Claims,
  versions: DataVersions,
): RepeatedWork[] {
  const least = dataset === null ? 2 : 1;
  if (occurrences.length < least) return [];
  const [first] = occurrences as [Occurrence];
  const scans = scansOf(first);
  const isColumnar = scans.some(({ format }) => COLUMNAR_FORMAT.test(format));
  const cachedBytes = first.subplan.shuffles === 0 && !isColumnar ? (dataset?.size.sourceBytes ?? 0) : 0;
  const rddsOf = ({ stages }: Computation): string | null => versions.sharedRdds(scans, stages);
  const all = occurrences
    .flatMap((occurrence) => computationOf(context, occurrence) ?? [])
    .filter((own) => isUnclaimed(own, claims) && rddsOf(own) !== null)
    .filter((own) => totalOf(own, 'inputBytes') >= LEAST_WHOLE_READ * cachedBytes);
  return groupBy(all, (own) => rddsOf(own) as string)
    .flatMap((same) => byAmountRead(same, isColumnar))
    .filter((same) => same.length >= least)
    .map((computations) => {
      claim(computations, dataset, claims);
      return describeRepeat(context, first, computations, dataset);
    });
}

/** Parts of SQL plans that several queries ran on the same data. Their RDDs are new each time, so only the plans show it. */
export function repeatedPlans(context: Context, datasets: readonly Dataset[], claims: Claims): RepeatedWork[] {
  const { run } = context;
  const versions = new DataVersions(run);
  const cachedKeys = new Map<string, Dataset>();
  for (const dataset of datasets.filter(({ form }) => form === 'column-batches')) {
    const stage = dataset.use.visits[0]?.stage;
    const [cache] = cacheReads(run, dataset.use.rdd, stage);
    if (cache === undefined) continue;
    const version = versions.version(
      run.queries.get(stage?.queryId as number) as LoggedQuery,
      cache.source ? [cache.source] : [],
    );
    for (const key of cache.keys) cachedKeys.set(`${key} ${version}`, dataset);
  }
  const byKey = new Map<string, Occurrence[]>();
  for (const [query, steps] of stepsByQuery(context)) {
    for (const subplan of query.subplans) {
      const version = versions.version(query, scansOf({ query, subplan }));
      const plan = keyOf(query, subplan, cachedKeys.has(`${subplan.key} ${version}`));
      if (plan === undefined) continue;
      const occurrences = byKey.get(`${plan} ${version}`) ?? [];
      byKey.set(`${plan} ${version}`, occurrences);
      if (occurrences.at(-1)?.query !== query) occurrences.push({ query, subplan, steps });
    }
  }
  // A parent is first seen after its children, so in reverse the largest parts come first.
  return [...byKey]
    .reverse()
    .flatMap(([key, occurrences]) => repeatsOf(context, occurrences, cachedKeys.get(key) ?? null, claims, versions));
}
