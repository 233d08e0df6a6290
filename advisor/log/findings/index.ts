import type { Effect } from '../../safety/safety.js';
import type { Context } from '../facts/dataset.js';
import type { Facts, PricedDataset } from '../pricing/priced-dataset.js';
import type { RepeatedWork } from '../pricing/repeated-work.js';
import type { LevelChoice } from '../pricing/share-pool.js';
import { datasetSafety, withSafety, workSafety } from './change-safety.js';
import { competitionFindings } from './competition.js';
import { type Draft, isProven, settle } from './draft.js';
import { levelFindings } from './level-findings.js';
import type { Finding } from './log-advice.js';
import { lostBlocks } from './lost-blocks.js';
import { missingPersist, releasedBefore } from './missing-persist.js';
import { neverReleased } from './never-released.js';
import { cachedAgain, timingFindings } from './timing-findings.js';

function removedBy({ levels }: Draft): (number | null)[] {
  return levels.flatMap(({ rddId, level }) => (level === 'NONE' ? [rddId] : []));
}

export function findAll(
  context: Context,
  choices: readonly LevelChoice[],
  repeats: readonly RepeatedWork[],
  facts: Facts,
): Finding[] {
  const all = choices.map(({ priced }) => priced);
  const byRdd = new Map(all.map((priced) => [priced.dataset.use.rdd.id, priced]));
  const checked = (drafts: readonly Draft[], effect: Effect): Draft[] =>
    drafts.map((draft) =>
      withSafety(
        draft,
        (draft.rddIds ?? [draft.rddId]).map((id) =>
          datasetSafety(context, byRdd.get(id as number) as PricedDataset, effect),
        ),
      ),
    );
  const ofTiming = checked(
    [...all.flatMap((priced) => timingFindings(context, priced)), ...cachedAgain(context, all)],
    'less-often',
  );
  const uncached = repeats.filter(({ dataset }) => dataset === null);
  const mistimed = new Set([
    ...uncached.flatMap((work) => releasedBefore(context, work, all)?.use.rdd.id ?? []),
    ...ofTiming.filter(isProven).flatMap(({ rddId, rddIds }): readonly (number | null)[] => rddIds ?? [rddId]),
  ]);
  const { drafts, settled, reliefs } = competitionFindings(context, choices);
  // A cache cannot be both kept longer and removed. What the log proves wins.
  const ofLevels = [
    ...drafts,
    ...levelFindings(
      context,
      choices.filter((choice) => !settled.has(choice)),
      reliefs,
    ),
  ].filter((draft) => !removedBy(draft).some((rddId) => mistimed.has(rddId)));
  const removed = new Set(ofLevels.flatMap(removedBy));
  const changed = new Set(ofLevels.flatMap(({ levels }) => levels.map(({ rddId }) => rddId)));
  const kept = all.filter(({ dataset }) => !removed.has(dataset.use.rdd.id));
  return settle(context, [
    ...ofLevels,
    ...ofTiming.filter(({ rddId }) => !removed.has(rddId)),
    ...kept.flatMap((priced) => lostBlocks(context, priced, !changed.has(priced.dataset.use.rdd.id))),
    ...checked(neverReleased(context, all, new Set(kept)), 'as-often'),
    ...uncached.flatMap((work) =>
      missingPersist(context, work, kept, facts).map((draft) => withSafety(draft, [workSafety(context, work)])),
    ),
  ]);
}
