import { sum } from 'simple-statistics';
import { commentLine } from '../../../core/spark/persist-code.js';
import { type LevelName, StorageLevel } from '../../../core/spark/storage-level.js';
import { predict } from '../../cost/predict.js';
import { counted, predictedTime } from '../../decide/wording.js';
import { resolveInputs, withKryo } from '../../inputs/resolved-inputs.js';
import { unavailableReason } from '../../memory/placement.js';
import { countOf } from '../facts/cache-use.js';
import { type Context, wallOf } from '../facts/dataset.js';
import type { PricedDataset } from '../pricing/priced-dataset.js';
import { identity, levelChange, NO_CHANGE, shownLevel, targetOf } from './change.js';
import { type Draft, stagesOf } from './draft.js';
import { overTimings } from './saving.js';

const IDLE_TIMEOUT = 'spark.dynamicAllocation.cachedExecutorIdleTimeout';

/** The level with one copy more, where the language and the cluster have it. */
function replicated({ dataset, timings }: PricedDataset): LevelName | undefined {
  const inputs = resolveInputs(timings.typical);
  const names = [`${dataset.use.level}_2`, `${dataset.use.level}_SER_2`].filter((name): name is LevelName =>
    Object.hasOwn(StorageLevel, name),
  );
  return names.find((name) => unavailableReason(inputs, StorageLevel[name]) === null);
}

/** Blocks that went with an executor, and were computed again. */
export function lostBlocks(context: Context, priced: PricedDataset, mayChangeLevel: boolean): Draft[] {
  const { run, language } = context;
  const { dataset, shares, cachedActions } = priced;
  const { use } = dataset;
  const lost = countOf(use, 'lost');
  if (lost === 0) return [];
  const lostSeconds = sum(use.visits.map(({ stage, taskMs }) => wallOf(context, stage, taskMs.lost)));
  const wereReleased = [...use.lostExecutors].every((place) => run.executors[place]?.wasReleased === true);
  const level = wereReleased ? use.level : replicated(priced);
  const saving = overTimings(priced, (question) => {
    const inputs = resolveInputs({ ...question, actions: cachedActions });
    const passSeconds = question.recomputeSeconds as number;
    const now = predict(inputs, StorageLevel[use.level], passSeconds, shares);
    const copySeconds = wereReleased
      ? 0
      : predict(withKryo(inputs), StorageLevel[level ?? use.level], passSeconds).totalSeconds - now.totalSeconds;
    return lostSeconds - (lost / use.rdd.partitions) * now.laterSeconds - Math.max(0, copySeconds);
  });
  const target = targetOf(dataset);
  const reason =
    `${counted(Math.round(lost), 'partition')} went with ${counted(use.lostExecutors.size, wereReleased ? 'idle executor' : 'lost executor')}, ` +
    `and the tasks that computed them again took ${predictedTime(lostSeconds)}.`;
  const common = {
    kind: 'lost-blocks',
    ...identity(target),
    ...NO_CHANGE,
    reason,
    saving,
    stages: stagesOf([dataset]),
  } as const;
  if (wereReleased) {
    return [
      {
        ...common,
        // The setting is the user's, whoever made the cache.
        library: null,
        edit: IDLE_TIMEOUT,
        change: 'Let dynamic allocation keep executors that hold cached blocks.',
        doubt: IDLE_TIMEOUT in run.settings ? null : `The log does not show that ${IDLE_TIMEOUT} was set.`,
        code: commentLine(language, `Remove ${IDLE_TIMEOUT}, or raise it.`),
      },
    ];
  }
  const edit = `copies ${dataset.line}`;
  const change = level && mayChangeLevel && saving.seconds > 0 ? levelChange(target, level, context) : NO_CHANGE;
  if (level === undefined || change.code === null)
    return [
      { ...common, edit, change: 'Find out why the executor was lost: a second copy is no remedy here.', doubt: null },
    ];
  const usesJava = dataset.form === 'jvm-objects' && priced.timings.typical.serializer === 'java';
  return [
    {
      ...common,
      ...change,
      edit,
      change: `Persist it at ${shownLevel(level, target, context)}${usesJava ? ', with Kryo' : ''}.`,
      doubt: 'A second copy pays only if executors are lost in most runs, which one log cannot show.',
      conf: {
        ...change.conf,
        ...(usesJava ? { 'spark.serializer': 'org.apache.spark.serializer.KryoSerializer' } : {}),
      },
    },
  ];
}
