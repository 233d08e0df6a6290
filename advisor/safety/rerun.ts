import { hideCredentials } from '../../core/secret-text.js';
import { type Command, type WriteMode, writeModeOf } from '../../core/spark/commands.js';
import { nameOfPath, overlapOf, type Place } from '../../core/spark/places.js';
import type { ProfiledRun } from '../../readers/event-log/profiled-run/profiled-run.js';

export const RERUN_EFFECTS = [
  'replaces',
  'sends-again',
  'adds',
  'changes-again',
  'fails',
  'skips',
  'reads-own-output',
] as const;
export type RerunEffect = (typeof RERUN_EFFECTS)[number];

/** Something that the job writes, and what running the job again does to it. */
export interface Output {
  readonly name: string;
  readonly mode: WriteMode;
  readonly rerun: RerunEffect;
}

/** What a second run needs first: the user's consent, or a command that puts the data back as it was. */
export type RerunNeed = 'nothing' | 'consent' | 'reset';

const EFFECT_BY_MODE: Readonly<Record<WriteMode, RerunEffect>> = {
  overwrite: 'replaces',
  delete: 'replaces',
  append: 'adds',
  modify: 'changes-again',
  create: 'fails',
  'create-once': 'skips',
  send: 'sends-again',
  // It goes on from its checkpoint.
  stream: 'skips',
};
const UNNAMED: Partial<Record<WriteMode, string>> = { send: 'foreach', stream: 'a stream' };
const LONGEST_NAME = 60;

interface Write extends Output {
  /** Its own, and those of the commands that it ran. */
  readonly places: Place[];
  /** Its place among the job's accesses. */
  readonly order: number;
}

function nameOf({ name, path, table }: Command, mode: WriteMode): string {
  const own = table !== undefined && /^[\w$-]+$/.test(table) ? `table ${table}` : nameOfPath(path ?? '');
  return hideCredentials(own).slice(0, LONGEST_NAME) || (UNNAMED[mode] ?? `the output of ${name}`);
}

function writesOf({ accesses }: Pick<ProfiledRun, 'accesses'>): Write[] {
  const writes: Write[] = [];
  for (const [order, { command }] of accesses.entries()) {
    const mode = command && writeModeOf(command);
    if (!mode) continue;
    const outer = command.isNested ? writes.at(-1) : undefined;
    if (outer) outer.places.push(command);
    else writes.push({ name: nameOf(command, mode), mode, rerun: EFFECT_BY_MODE[mode], places: [command], order });
  }
  return writes;
}

function touches({ places }: Write, place: Place): boolean {
  return places.some((each) => overlapOf(each, place) === 'yes');
}

/** Whether the write makes all of this place anew, and not only a partition of it. */
function remakes(write: Write, place: Place): boolean {
  const isWithin = (own: Place): boolean =>
    overlapOf(own, place) === 'yes' && (own.path?.length ?? 0) <= (place.path?.length ?? Number.POSITIVE_INFINITY);
  return ['overwrite', 'delete', 'create'].includes(write.mode) && write.places.some(isWithin);
}

/** The first write to a place decides: a job that replaces a table may then append to it, and read it, as it likes. */
export function outputsOf(profiled: Pick<ProfiledRun, 'accesses' | 'sites'>): Output[] {
  const writes = writesOf(profiled);
  const isMadeBefore = (place: Place, order: number): boolean =>
    writes.some((write) => write.order < order && remakes(write, place));
  const inputs = profiled.accesses.flatMap(({ read = [] }, order) =>
    read.flatMap((path) => (isMadeBefore({ path }, order) ? [] : [{ path, order }])),
  );
  const outputs = writes.flatMap((write): Output[] => {
    const { name, mode, rerun, places, order } = write;
    if (inputs.some((input) => input.order < order && touches(write, input)))
      return [{ name, mode, rerun: 'reads-own-output' }];
    return places.some((place) => isMadeBefore(place, order)) ? [] : [{ name, mode, rerun }];
  });
  // The job's own code, such as a Python function, may change its input too.
  const changed = profiled.accesses.flatMap(({ changed: paths = [] }) => paths);
  const unexplained = changed
    .filter((path) => !writes.some((write) => touches(write, { path })))
    .map(
      (path): Output => ({
        name: nameOf({ name: 'the job', path }, 'modify'),
        mode: 'modify',
        rerun: 'reads-own-output',
      }),
    );
  return [
    ...new Map([...outputs, ...unexplained].map((output) => [`${output.name} ${output.rerun}`, output])).values(),
  ];
}

export function needOf({ rerun }: Output): RerunNeed {
  if (rerun === 'replaces' || rerun === 'sends-again') return 'nothing';
  return rerun === 'adds' || rerun === 'changes-again' ? 'consent' : 'reset';
}

export function rerunNeed(outputs: readonly Output[]): RerunNeed {
  return (['reset', 'consent'] as const).find((need) => outputs.map(needOf).includes(need)) ?? 'nothing';
}
