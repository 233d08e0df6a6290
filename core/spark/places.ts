/** Where a job reads or writes. With neither a path nor a table, it may be anywhere. A path may hold users' values. */
export interface Place {
  readonly path?: string;
  /** Whether Spark logged only the start of the path. */
  readonly isCut?: boolean;
  /** Without its catalog and database. */
  readonly table?: string;
}

export type Overlap = 'yes' | 'maybe' | 'no';

/** The scheme and the host are left out, since one store has several names, such as s3 and s3a. */
function segmentsOf(path: string): string[] {
  const segments: string[] = [];
  for (const segment of path.replace(/^[a-z][a-z\d+.-]*:(\/\/[^/]*)?/i, '').split('/')) {
    if (segment === '..') segments.pop();
    else if (segment !== '' && segment !== '.') segments.push(segment);
  }
  return segments;
}

function storeOf(path: string): string | undefined {
  return /^[a-z][a-z\d+.-]*:\/\/([^/]+)/i.exec(path)?.[1];
}

/** What is certain of a path: its folders up to a pattern or a cut, and the start of the next name. */
function certainPart({ path = '', isCut }: Place): { folders: string[]; start: string | null } {
  const segments = segmentsOf(path);
  const pattern = segments.findIndex((segment) => /[*?{[]/.test(segment));
  if (pattern < 0 && !isCut) return { folders: segments, start: null };
  const last = pattern < 0 ? Math.max(0, segments.length - Number(!path.endsWith('/'))) : pattern;
  return { folders: segments.slice(0, last), start: segments[last]?.replace(/[*?{[].*/, '') ?? '' };
}

function pathOverlap(left: Place, right: Place): Overlap {
  const [shorter, longer] = [certainPart(left), certainPart(right)].sort((a, b) => a.folders.length - b.folders.length);
  if (!shorter || !longer) return 'maybe';
  const lower = (folders: string[]): string => folders.slice(0, shorter.folders.length).join('/').toLowerCase();
  if (lower(shorter.folders) !== lower(longer.folders)) return 'no';
  const next = longer.folders[shorter.folders.length];
  if (shorter.start !== null && next !== undefined) return next.startsWith(shorter.start) ? 'maybe' : 'no';
  const isWithinWhole = shorter.start === null || longer.start === null;
  const isSame =
    shorter.folders.every((name, depth) => name === longer.folders[depth]) &&
    storeOf(left.path ?? '') === storeOf(right.path ?? '');
  return isWithinWhole && isSame ? 'yes' : 'maybe';
}

/** Whether two places share files: one is the other, or lies within it. Links cannot be seen from their names. */
export function overlapOf(left: Place, right: Place): Overlap {
  const hasTables = left.table !== undefined && right.table !== undefined;
  const isOneTable = hasTables && left.table?.toLowerCase() === right.table?.toLowerCase();
  if (left.path === undefined || right.path === undefined) return !hasTables ? 'maybe' : isOneTable ? 'yes' : 'no';
  const isAbsolute = ({ path = '' }: Place): boolean => /^([a-z][a-z\d+.-]*:)?\//i.test(path);
  if (isAbsolute(left) && isAbsolute(right)) return pathOverlap(left, right);
  // The log does not say what a relative path is relative to, so it may begin at any folder of the other.
  const [relative, other] = isAbsolute(left) ? [right, left] : [left, right];
  const [first] = certainPart(relative).folders;
  return first === undefined || other.isCut || segmentsOf(other.path ?? '').includes(first) ? 'maybe' : 'no';
}

/** The name that its owner knows a path by. A partition's folder, such as day=3, holds a value from the data. */
export function nameOfPath(path: string): string {
  const segments = (path.split(/[?,]/)[0] as string).split(/[/\\]/).filter(Boolean);
  const unfit = segments.findIndex((segment) => /=|%3d|[*{[]|^part-\d/i.test(segment));
  return (unfit < 0 ? segments : segments.slice(0, unfit)).at(-1)?.replace(/^.*@/, '') ?? '';
}
