import { sum } from 'simple-statistics';
import { groupBy } from '../../../core/group-by.js';
import { commentLine } from '../../../core/spark/persist-code.js';
import { StorageLevel } from '../../../core/spark/storage-level.js';
import { counted, sparkSize } from '../../decide/wording.js';
import { withHeap } from '../../inputs/resolved-inputs.js';
import { leastHeapBytes } from '../../memory/least-room.js';
import type { Context } from '../facts/dataset.js';
import { siteOfStage } from '../facts/naming.js';
import { isShortOfMemory } from '../pricing/priced-dataset.js';
import type { Plan } from '../pricing/share-pool.js';
import { changeTo, identity, remedy, targetOf } from './change.js';
import { levelSafety, withSafety } from './change-safety.js';
import { type Draft, isProven, stagesOf } from './draft.js';
import { hiddenMisses, type Proposal, propose, savingAt, shortage } from './level-proposal.js';
import { addSavings, levelSaving, type Saving } from './saving.js';

const ONLY_THIS_ONE = 'Its line caches other datasets too, so make the change for this one alone.';

/** What removing a cache that is never read does for another. */
export interface Relief {
  readonly saving: Saving;
  readonly sentence: string;
  readonly plans: readonly Plan[];
}

/** Where no level does better, only memory does. */
function moreMemory({ language }: Context, { priced, decision: { asked } }: Plan): Draft[] {
  const { dataset } = priced;
  const { level } = dataset.use;
  if (!isShortOfMemory(priced)) return [];
  const heapBytes = leastHeapBytes(asked, StorageLevel[level].deserialized ? 'objects' : 'serialized');
  if (heapBytes === undefined || heapBytes <= asked.cluster.heapBytes.value) return [];
  const { kind, reason } = shortage(priced);
  return [
    {
      kind,
      ...identity(targetOf(dataset)),
      edit: 'memory',
      change: `Run with ${asked.cluster.heapFlag} ${sparkSize(heapBytes)}, so that it stays in memory.`,
      reason: `${reason} No other level is predicted to be clearly faster.`,
      doubt: 'The log does not show whether the machines have that much memory.',
      code: commentLine(language, 'The code stays as it is.'),
      conf: {
        [asked.cluster.mode === 'cluster' ? 'spark.executor.memory' : 'spark.driver.memory']: sparkSize(heapBytes),
      },
      levels: [],
      saving: levelSaving(priced, { level, inputs: withHeap(asked, heapBytes) }),
      stages: stagesOf([dataset]),
    },
  ];
}

/** One edit gives its level to every dataset of the line, also to those that were fine. */
function forWholeLine(lead: Proposal, plans: readonly Plan[], proposals: readonly Proposal[]): Proposal {
  if (plans.length === 1) return lead;
  const { level, inputs } = lead.decision;
  const agreeing = new Map(proposals.filter((own) => own.decision.level === level).map((own) => [own.plan, own]));
  const savings = plans.flatMap((plan): Saving[] => {
    const own = agreeing.get(plan);
    if (own !== undefined) return own.saving === null ? [] : [own.saving];
    const { asked } = plan.decision;
    const job = { ...asked.job, serializer: inputs.job.serializer };
    return [savingAt(plan.priced, { level, inputs: { ...asked, job } })];
  });
  const doubt =
    [...agreeing.values()].find((own) => own.doubt !== null)?.doubt ??
    (agreeing.size < plans.length ? 'The edit also changes caches of this line that show no problem.' : null);
  return {
    ...lead,
    reason: `${lead.reason} The saving is for all ${counted(plans.length, 'cache')} from the same code.`,
    doubt,
    saving: savings.length === 0 ? null : addSavings(savings),
  };
}

/** The log has no line for `df.cache()`, so plain reads that one action cached are shown together. */
function editOf(context: Context, { plan, decision, saving, doubt }: Proposal): string {
  const { scan, table, line, plainLine, use } = plan.priced.dataset;
  const stage = use.visits[0]?.stage;
  if (scan === null || table !== null || stage === undefined || decision.level !== 'NONE')
    return `level ${line} ${plainLine}`;
  const safety = levelSafety(context, plan.priced, 'NONE')?.status;
  return `plain reads ${siteOfStage(context.run, stage)} ${safety} ${doubt === null && (saving?.low ?? 0) > 0}`;
}

function draftOf(context: Context, proposal: Proposal, plans: readonly Plan[], relief: Relief | undefined): Draft {
  const { kind, reason, doubt, decision, saving } = proposal;
  const target = targetOf(proposal.plan.priced.dataset);
  const change = changeTo(target, decision, context);
  const rddIds = plans.map(({ priced }) => priced.dataset.use.rdd.id);
  const draft: Draft = {
    ...{ kind, doubt, rddIds, ...identity(target), ...change },
    levels: change.code === null ? [] : rddIds.map((rddId) => ({ rddId, level: decision.level })),
    edit: change.code === null ? `${kind} ${proposal.plan.priced.dataset.line}` : editOf(context, proposal),
    change: remedy(target, decision, context),
    reason: relief === undefined ? reason : `${reason} ${relief.sentence}`,
    saving: relief === undefined ? saving : addSavings([...(saving === null ? [] : [saving]), relief.saving]),
    stages: stagesOf([...plans, ...(relief?.plans ?? [])].map(({ priced }) => priced.dataset)),
  };
  return withSafety(
    draft,
    plans.map(({ priced }) => levelSafety(context, priced, decision.level)),
  );
}

function bySaving(left: Proposal, right: Proposal): number {
  return (right.saving?.seconds ?? 0) - (left.saving?.seconds ?? 0);
}

function lineFindings(context: Context, plans: readonly Plan[], reliefs: ReadonlyMap<Plan, Relief>): Draft[] {
  const all = plans.flatMap((plan) => propose(context, plan) ?? []).sort(bySaving);
  // No setting removes a library's cache, so that finding is about the one dataset.
  const isAlone = ({ plan, decision }: Proposal): boolean =>
    plan.priced.dataset.library !== null && decision.level === 'NONE';
  const proposals = all.filter((own) => !isAlone(own));
  const [best = hiddenMisses(plans)] = groupBy(proposals, ({ decision }) => decision.level)
    .map(([lead]) => forWholeLine(lead, plans, proposals))
    .filter(({ saving }) => saving === null || saving.seconds > 0)
    .sort(bySaving);
  return [
    ...all.filter(isAlone).map((own) => draftOf(context, own, [own.plan], undefined)),
    ...(best === null
      ? plans.flatMap((plan) => moreMemory(context, plan))
      : [draftOf(context, best, plans, reliefs.get(best.plan))]),
  ];
}

function provenSeconds(drafts: readonly Draft[]): number {
  return sum(drafts.filter(isProven).map(({ saving }) => saving?.seconds ?? 0));
}

/** A helper that caches for several callers can be changed for some of them, where that saves more than one edit for all. */
function siteFindings(context: Context, plans: readonly Plan[], reliefs: ReadonlyMap<Plan, Relief>): Draft[] {
  const together = lineFindings(context, plans, reliefs);
  const callers = groupBy(plans, ({ priced }) => priced.dataset.plainLine);
  if (callers.length === 1) return together;
  const apart = callers.flatMap((own) => lineFindings(context, own, reliefs));
  if (provenSeconds(apart) <= provenSeconds(together)) return together;
  return apart.map((draft) => ({ ...draft, reason: `${draft.reason} ${ONLY_THIS_ONE}` }));
}

/** At most one change of level for each line of code that caches. */
export function levelFindings(context: Context, plans: readonly Plan[], reliefs: ReadonlyMap<Plan, Relief>): Draft[] {
  return groupBy(plans, ({ priced }) => priced.dataset.line).flatMap((own) => siteFindings(context, own, reliefs));
}
