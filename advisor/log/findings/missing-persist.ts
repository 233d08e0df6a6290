import { mean } from 'simple-statistics';
import { estimate } from '../../../core/estimate.js';
import { commentLine, statement } from '../../../core/spark/persist-code.js';
import { StorageLevel } from '../../../core/spark/storage-level.js';
import type { LoggedStage } from '../../../readers/event-log/history/application-run.js';
import { predict } from '../../cost/predict.js';
import { totalRange } from '../../cost/uncertainty.js';
import { decide } from '../../decide/decide.js';
import { howOften, predictedTime } from '../../decide/wording.js';
import type { Question } from '../../inputs/question.js';
import { type ResolvedInputs, resolveInputs } from '../../inputs/resolved-inputs.js';
import { LIMITS } from '../../inputs/thresholds.js';
import { cacheReads } from '../facts/cached-plans.js';
import { type Context, type Dataset, overlaps } from '../facts/dataset.js';
import { clusterAt } from '../facts/logged-cluster.js';
import { siteOfStage } from '../facts/naming.js';
import { jobQuestion, sizeFromOrigin } from '../pricing/assumed-size.js';
import { withoutPlanning } from '../pricing/logged-rates.js';
import { type Facts, heldTogether, type PricedDataset } from '../pricing/priced-dataset.js';
import type { RepeatedWork } from '../pricing/repeated-work.js';
import { changeTo, identity, NO_CHANGE, releaseChange, remedy, targetOf } from './change.js';
import type { Draft } from './draft.js';

/** The log does not time operators, so the shared part of an action may be this much less than it is taken for. */
const LEAST_BUILD_FACTOR = 0.4;
/** Where the action does nothing else, only the start of its tasks is not shared. */
const LEAST_BARE_FACTOR = 0.9;
const MOST_NAMED_SITES = 2;

function inputsOf(
  context: Context,
  work: RepeatedWork,
  caches: readonly PricedDataset[],
  facts: Facts,
): ResolvedInputs {
  const { computations, origin, form } = work;
  const stages = computations.flatMap((computation) => computation.stages);
  const span = { firstMs: (stages[0] as LoggedStage).startMs, lastMs: (stages.at(-1) as LoggedStage).endMs };
  const job = jobQuestion(clusterAt(context.run, span.lastMs), form, context.language);
  const estimated = sizeFromOrigin(job, origin);
  // Caching takes as long as the longest action: the others may skip columns, or that one waited for the JIT.
  const saved = computations.toSorted((left, right) => right.seconds - left.seconds).slice(1);
  const passSeconds = Math.min(LIMITS.recomputeSeconds, mean(saved.map(({ seconds }) => seconds)));
  const shortest = computations.reduce((least, { seconds }) => Math.min(least, seconds), passSeconds);
  // A query may skip columns, but every action on an RDD holds all of its build.
  const mostBuild = form === 'column-batches' ? passSeconds : shortest;
  const build = Math.min(mostBuild, mean(saved.map(({ buildSeconds }) => buildSeconds)));
  const rivals = caches.filter(({ dataset }) => overlaps(dataset, span));
  const question: Question = {
    ...job,
    ...facts,
    sizeBytes: estimated.objects.typical,
    estimated,
    partitions: Math.max(1, Math.min(LIMITS.partitions, origin.partitions)),
    actions: computations.length,
    recomputeSeconds: passSeconds,
    isActionTimed: true,
    otherCachedBytes: heldTogether(rivals) / (job.executors ?? 1),
  };
  const inputs = withoutPlanning(resolveInputs(question));
  const leastFactor = computations.every(({ isBare }) => isBare) ? LEAST_BARE_FACTOR : LEAST_BUILD_FACTOR;
  const share = (seconds: number): number => (passSeconds === 0 ? 1 : seconds / passSeconds);
  return {
    ...inputs,
    buildShare: estimate(share(build), leastFactor * share(build), share(mostBuild)),
  };
}

/** A cache over the same source that went before the repeats began. The work may be that very DataFrame's. */
export function releasedBefore(
  { run }: Context,
  work: RepeatedWork,
  caches: readonly PricedDataset[],
): Dataset | undefined {
  const startMs = work.computations[0]?.stages[0]?.startMs ?? 0;
  return caches.find(
    ({ dataset: { use, form } }) =>
      form === 'column-batches' &&
      run.unpersistedMs.get(use.rdd.id)?.some((ms) => ms <= startMs) &&
      work.scanKeys.includes(cacheReads(run, use.rdd, use.visits[0]?.stage)[0]?.source?.key ?? ''),
  )?.dataset;
}

/** Work that several actions did, where the cost model says that a cache would pay. */
export function missingPersist(
  context: Context,
  work: RepeatedWork,
  caches: readonly PricedDataset[],
  facts: Facts,
): Draft[] {
  const { run, language } = context;
  const decision = decide(inputsOf(context, work, caches, facts));
  const { inputs, level } = decision;
  const passSeconds = inputs.question.recomputeSeconds as number;
  const uncachedSeconds = work.computations.length * passSeconds;
  const { totalSeconds } = predict(inputs, StorageLevel[level], passSeconds);
  if (level === 'NONE' || totalSeconds >= uncachedSeconds) return [];
  const [least, most] = totalRange(inputs, StorageLevel[level], passSeconds);
  const saving = {
    seconds: uncachedSeconds - totalSeconds,
    low: uncachedSeconds - most,
    high: Math.min(uncachedSeconds - least, uncachedSeconds - passSeconds),
  };

  const stages = work.computations.flatMap((computation) => computation.stages);
  const isInBatch = run.queries.get(stages[0]?.queryId ?? -1)?.batch !== undefined;
  const sites = [...new Set(work.computations.map((own) => siteOfStage(run, own.stages.at(-1) as LoggedStage)))];
  const named = `${sites.slice(0, MOST_NAMED_SITES).join(' and ')}${sites.length > MOST_NAMED_SITES ? ', among others' : ''}`;
  const reason =
    `The dataset was computed ${howOften(work.computations.length)}${isInBatch ? ' in one micro-batch' : `, for ${named}`}. ` +
    `Each repeat took about ${predictedTime(passSeconds)}.`;
  const common = {
    kind: 'missing-persist',
    ...identity(work),
    edit: `persist ${work.name}`,
    doubt: work.doubt,
    reason,
    saving,
    stages,
  } as const;
  if (work.library !== null)
    return saving.low > 0
      ? [{ ...common, ...NO_CHANGE, change: `Cache the data that you give to ${work.library.name}.` }]
      : [];
  const change = changeTo(work, decision, context);
  // Persisted and released before any action, it is never listed with a level.
  if (work.rddId !== null && run.unpersistedMs.has(work.rddId)) {
    return [
      {
        ...common,
        ...releaseChange(work, context),
        kind: 'early-unpersist',
        change: 'Unpersist it only after the last action.',
        reason: `${reason} It was unpersisted before an action had cached it: persist() is lazy.`,
      },
    ];
  }
  const released = releasedBefore(context, work, caches);
  if (released !== undefined) {
    return [
      {
        ...common,
        ...identity(targetOf(released)),
        ...releaseChange(work, context),
        kind: 'early-unpersist',
        change: 'Keep it cached until after the last action.',
        reason: `${reason} Its cache had gone by then. Spark also drops a cache when a temporary view over it is dropped.`,
        doubt: 'The log shows that the cache had the same source, but not that it was the same DataFrame.',
      },
    ];
  }
  const release = `${commentLine(language, 'At the end of the foreachBatch function:')}\n${statement(language, 'df.unpersist()')}`;
  return [
    {
      ...common,
      ...change,
      code: isInBatch ? `${change.code}\n${release}` : change.code,
      change: `${remedy(work, decision, context)}${isInBatch ? ' Do so inside foreachBatch, and unpersist it at the end.' : ''}`,
      reason: `${reason} Its size, and its share of that time, are estimated.`,
    },
  ];
}
