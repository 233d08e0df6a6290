import { sum } from 'simple-statistics';
import { StorageLevel } from '../../../core/spark/storage-level.js';
import { predict } from '../../cost/predict.js';
import { type Decision, decide } from '../../decide/decide.js';
import { resolveInputs } from '../../inputs/resolved-inputs.js';
import { blockBytes, place } from '../../memory/placement.js';
import { overlaps } from '../facts/dataset.js';
import { heldTogether, isShortOfMemory, type PricedDataset } from './priced-dataset.js';

/** What to do with a dataset, given what is done with the others. */
export interface LevelChoice {
  readonly priced: PricedDataset;
  /** The datasets that were in use at the same time. */
  readonly rivals: readonly PricedDataset[];
  /** What the others, and the tasks themselves, take of each executor's storage memory. */
  readonly otherCachedBytes: number;
  readonly decision: Decision;
}

type Rivals = ReadonlyMap<PricedDataset, readonly PricedDataset[]>;

/** Where less stayed in memory than the caches explain, as when joins took the rest, that room stays taken. */
function takenByTasks(priced: PricedDataset, rivals: readonly PricedDataset[]): number {
  const { dataset, timings, heldBytes } = priced;
  if (!isShortOfMemory(priced) || dataset.size.storedBytes === null || dataset.size.diskFraction === 1) return 0;
  const inputs = resolveInputs(timings.typical);
  const { poolBytes, executors } = inputs.cluster;
  const nextBlockBytes = blockBytes(inputs, StorageLevel[dataset.use.level].deserialized ? 'objects' : 'serialized');
  return Math.max(0, poolBytes - (heldBytes + heldTogether(rivals)) / executors.value - nextBlockBytes);
}

function canChange({ dataset: { library } }: PricedDataset, { level }: Decision): boolean {
  return library === null || (library.setting !== null && level !== 'NONE');
}

function chosenBytes({ priced, decision }: LevelChoice): number {
  if (!canChange(priced, decision)) return priced.heldBytes;
  return decision.level === 'OFF_HEAP' ? 0 : place(decision.inputs, StorageLevel[decision.level]).memoryBytes;
}

/** The most that these choices hold at one time. */
function peakBytes(choices: readonly LevelChoice[], bytesOf: (choice: LevelChoice) => number): number {
  type Edge = readonly [ms: number, bytes: number];
  const edges = choices.flatMap((choice): Edge[] => [
    [choice.priced.dataset.firstMs, bytesOf(choice)],
    [choice.priced.dataset.lastMs, -bytesOf(choice)],
  ]);
  let [held, peak] = [0, 0];
  for (const [, bytes] of edges.sort((left, right) => left[0] - right[0] || left[1] - right[1])) {
    held += bytes;
    peak = Math.max(peak, held);
  }
  return peak;
}

/** Each takes what the ones before it left, less `keptBack` for those that are still to come. */
function chooseInTurn(
  order: readonly PricedDataset[],
  rivalsOf: Rivals,
  keptBack: (rival: PricedDataset) => number,
): LevelChoice[] {
  const choices = new Map<PricedDataset, LevelChoice>();
  const bytes = new Map<LevelChoice, number>();
  for (const priced of order) {
    const rivals = rivalsOf.get(priced) as PricedDataset[];
    const settled = rivals.flatMap((rival) => choices.get(rival) ?? []);
    const waiting = rivals.filter((rival) => !choices.has(rival));
    const question = priced.timings.typical;
    const takenBytes =
      peakBytes(settled, (choice: LevelChoice): number => bytes.get(choice) as number) + sum(waiting.map(keptBack));
    const otherCachedBytes = takenBytes / (question.executors ?? 1) + takenByTasks(priced, rivals);
    const choice = {
      priced,
      rivals,
      otherCachedBytes,
      decision: decide(resolveInputs({ ...question, otherCachedBytes })),
    };
    choices.set(priced, choice);
    bytes.set(choice, chosenBytes(choice));
  }
  return [...choices.values()];
}

function totalSeconds(choices: readonly LevelChoice[]): number {
  return sum(
    choices.map(
      ({ decision: { inputs, level } }) =>
        predict(inputs, StorageLevel[level], inputs.question.recomputeSeconds as number).totalSeconds,
    ),
  );
}

/** Seconds of lineage that a byte of memory saves. */
function worth({ timings: { typical } }: PricedDataset): number {
  return (
    (((typical.actions as number) - 1) * (typical.buildSeconds ?? (typical.recomputeSeconds as number))) /
    typical.sizeBytes
  );
}

/**
 * Chooses the levels together. The most valuable dataset goes first, either taking all that it wants or leaving the
 * others room to be serialized, whichever is faster in all.
 */
export function sharePool(all: readonly PricedDataset[]): LevelChoice[] {
  const rivalsOf: Rivals = new Map(
    all.map((priced): [PricedDataset, PricedDataset[]] => [
      priced,
      all.filter((other) => other !== priced && overlaps(other.dataset, priced.dataset)),
    ]),
  );
  const order = all.toSorted((left, right) => worth(right) - worth(left));
  const greedy = chooseInTurn(order, rivalsOf, (): number => 0);
  if (!all.some((priced) => isShortOfMemory(priced) && rivalsOf.get(priced)?.length !== 0)) return greedy;
  const serializedBytes = (rival: PricedDataset): number =>
    worth(rival) > 0 ? (rival.timings.typical.estimated?.serialized.typical ?? 0) : 0;
  const yielding = chooseInTurn(order, rivalsOf, serializedBytes);
  return totalSeconds(yielding) < totalSeconds(greedy) ? yielding : greedy;
}
