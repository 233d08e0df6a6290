import { groupBy } from '../../../core/group-by.js';
import { commentLine } from '../../../core/spark/persist-code.js';
import { formatBytes } from '../../../core/units.js';
import { counted, percent } from '../../decide/wording.js';
import type { Context } from '../facts/dataset.js';
import { heldTogether, isShortOfMemory, type PricedDataset } from '../pricing/priced-dataset.js';
import type { LevelChoice } from '../pricing/share-pool.js';
import { type Change, changeTo, identity, shownLevel, targetOf } from './change.js';
import { levelSafety, withSafety } from './change-safety.js';
import { type Draft, stagesOf } from './draft.js';
import type { Relief } from './level-findings.js';
import { changesSomething, isUnread, shortageDoubt } from './level-proposal.js';
import { addSavings, levelSaving, type Saving, scanSaving } from './saving.js';

/** Rivals that hold less of the storage memory than this are not why a dataset does not fit. */
const LEAST_RIVAL_SHARE = 0.1;
const MOST_NAMED_CHANGES = 3;
/** Two RDDs from one line are often a helper's results, which are persisted apart. More are a loop. */
const LEAST_OF_LOOP = 3;

/** A rival that was pushed out holds nothing by the end, but it pushed in its turn. */
function wantedBytes(rival: PricedDataset): number {
  return isShortOfMemory(rival) && rival.dataset.use.level.includes('MEMORY')
    ? rival.timings.typical.sizeBytes
    : rival.heldBytes;
}

function isCrowded({ priced, rivals }: LevelChoice): boolean {
  const poolBytes = priced.dataset.cluster.poolBytes ?? Number.POSITIVE_INFINITY;
  const rivalBytes = rivals.reduce((most, rival) => Math.max(most, wantedBytes(rival)), heldTogether(rivals));
  return isShortOfMemory(priced) && rivalBytes > LEAST_RIVAL_SHARE * poolBytes;
}

function combined(changed: readonly LevelChoice[], context: Context): Change {
  const { language } = context;
  const changes = changed.map(({ priced, decision }) => changeTo(targetOf(priced.dataset), decision, context));
  const lines = changes.flatMap(({ code }, index) => {
    const own = (code as string).split('\n');
    return [
      ...own.slice(0, -1),
      commentLine(language, `For RDD ${changed[index]?.priced.dataset.use.rdd.id}:`),
      own.at(-1) as string,
    ];
  });
  const isImport = (line: string): boolean => /^(import|from) /.test(line);
  return {
    code: [...new Set(lines.filter(isImport)), ...lines.filter((line) => !isImport(line))].join('\n'),
    conf: Object.assign({}, ...changes.map(({ conf }): Change['conf'] => conf)),
    levels: changes.flatMap(({ levels }): Change['levels'] => levels),
  };
}

function crowding({ priced: { dataset, shares }, rivals }: LevelChoice): string {
  const fate = shares.recomputeFraction > 0 ? 'was computed again' : 'went to disk';
  const others = rivals.length === 1 ? `RDD ${rivals[0]?.dataset.use.rdd.id}` : `${rivals.length} other caches`;
  return (
    `RDD ${dataset.use.rdd.id} shares ${formatBytes(dataset.cluster.poolBytes as number)} of storage memory with ` +
    `${others}, and ${percent(1 - shares.memoryFraction)} of it ${fate}.`
  );
}

function groupDraft(context: Context, victim: LevelChoice, members: readonly LevelChoice[], saving: Saving): Draft {
  const { dataset } = victim.priced;
  const changed = members.filter(changesSomething);
  const steps = changed.map(({ priced: { dataset: own }, decision: { level } }) => {
    const shown = level === 'NONE' ? 'no cache' : shownLevel(level, targetOf(own), context);
    return `${shown} for RDD ${own.use.rdd.id}${own === dataset ? '' : ` (${own.name})`}`;
  });
  const more =
    steps.length > MOST_NAMED_CHANGES ? `, and ${counted(steps.length - MOST_NAMED_CHANGES, 'more change')}` : '';
  const change = combined(changed, context);
  const serializer = change.conf['spark.serializer'] === undefined ? '' : ', with Kryo';
  const draft: Draft = {
    kind: 'competing-caches',
    ...identity(targetOf(dataset)),
    rddIds: members.map(({ priced }) => priced.dataset.use.rdd.id),
    edit: `level ${dataset.line}`,
    change: `Use ${steps.slice(0, MOST_NAMED_CHANGES).join('; ')}${more}${serializer}.`,
    reason: crowding(victim),
    doubt:
      [victim, ...changed].map(({ priced, decision }) => shortageDoubt(priced, decision, context)).find(Boolean) ??
      null,
    ...change,
    saving,
    stages: stagesOf(members.map(({ priced }) => priced.dataset)),
  };
  return withSafety(
    draft,
    changed.map(({ priced, decision }) => levelSafety(context, priced, decision.level)),
  );
}

export interface Competition {
  readonly drafts: Draft[];
  /** The choices that need no finding of their own. */
  readonly settled: Set<LevelChoice>;
  /** For a cache that is never read, what its removal does for the others. */
  readonly reliefs: Map<LevelChoice, Relief>;
}

/** A level can be chosen for a dataset alone only where the user's code caches it by itself. */
function ownLines(choices: readonly LevelChoice[]): Map<PricedDataset, LevelChoice> {
  const alone = groupBy(choices, ({ priced }) => priced.dataset.line).flatMap((own) =>
    own.length < LEAST_OF_LOOP ? own : [],
  );
  const isFree = ({ priced }: LevelChoice): boolean =>
    priced.dataset.library === null && priced.dataset.table === null && (scanSaving(priced)?.seconds ?? 0) <= 0;
  return new Map(alone.filter(isFree).map((choice) => [choice.priced, choice]));
}

/** One finding for each set of caches that crowd one another, since their changes only work together. */
export function competitionFindings(context: Context, choices: readonly LevelChoice[]): Competition {
  const choiceOf = ownLines(choices);
  const found: Competition = { drafts: [], settled: new Set(), reliefs: new Map() };
  for (const victim of [...choiceOf.values()].filter(isCrowded)) {
    if (found.settled.has(victim) || isUnread(victim)) continue;
    const rivals = victim.rivals
      .flatMap((rival) => choiceOf.get(rival) ?? [])
      .filter((choice) => !found.settled.has(choice));
    const members = [victim, ...rivals.filter((choice) => !isUnread(choice))];
    const saving = addSavings(members.map(({ priced, decision }) => levelSaving(priced, decision)));
    const unread = rivals.find((choice) => isUnread(choice) && !found.reliefs.has(choice));
    if (saving.seconds <= 0) continue;
    if (members.some(changesSomething)) found.drafts.push(groupDraft(context, victim, members, saving));
    else if (unread === undefined) continue;
    // Removing that cache is the whole edit, and more room cannot slow the others down.
    else
      found.reliefs.set(unread, {
        saving: { ...saving, low: Math.max(0, saving.low) },
        sentence: crowding(victim),
        choices: members,
      });
    for (const member of members) found.settled.add(member);
  }
  return found;
}
