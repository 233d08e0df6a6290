import { createHash } from 'node:crypto';
import { HAZARD_BIT, type HazardBits } from '../../../core/spark/hazards.js';
import type { Place } from '../../../core/spark/places.js';
import type { PlanInfo } from '../events/events.js';
import { placesRead } from '../events/logged-places.js';
import type { LoggedCache, LoggedQuery, LoggedScan, LoggedSubplan, Surroundings } from './application-run.js';
import { baseName, shortText } from './clean.js';
import { operatorHazards } from './operator-hazards.js';

/** These say how a plan is run, and not what it computes. */
const WRAPPER =
  /^(WholeStageCodegen|InputAdapter|AdaptiveSparkPlan|ColumnarToRow|\w+QueryStage|AQEShuffleRead|CustomShuffleReader)/;
/** Ids of columns and plans, which differ each time that the same code runs. */
const RUN_IDS = /#\d+L?|\[(?:plan_)?id=#?\d*\]|@[0-9a-f]{4,8}\b/g;
const SCAN = /^(?:Batch|File|Photon)?Scan (\w+)[^\s]*\s*(\S*)/;
const SHUFFLE = /^(?:Tungsten|Shuffle)?Exchange$/;
const KEY_LENGTH = 12;
/** The plan does not show the rows of these. Only the ids of their columns tell one from another. */
const OPAQUE_SCAN = /^(LocalTableScan|Scan ExistingRDD|ExistingRDD|Scan\s*$)/;
const LIMIT = /^(Collect|Local|Global)Limit$/;
/** These read all of their input before they give a row. */
const BLOCKING = /Exchange|Aggregate|^Sort$|Window|TakeOrdered/;
/** A filter that calls a function, or matches a pattern, can cost more than the scan. */
const COSTLY_FILTER = /(?<!\w)(?!isnotnull\(|isnull\()\w+\(|LIKE/;
const READS_NO_FILE = /^Scan (ExistingRDD|OneRowRelation)/;
const MOST_PLACES = 200;
const NOWHERE: readonly Place[] = [];
const ANYWHERE: readonly Place[] = [{}];
const LABEL_LENGTH = 100;
const MOST_SOURCE_NAMES = 3;
const MOST_SEARCHED_LENGTH = 100_000;

export interface PlanDigest extends Pick<LoggedQuery, 'scans' | 'subplans' | 'caches'> {
  /** For each of the scans' accumulators, the scan's place. A stage lists the accumulators that it updated. */
  readonly scanByAccumulator: Map<number, number>;
}

function keyOf(...parts: string[]): string {
  return createHash('sha1').update(parts.join('\0')).digest('base64url').slice(0, KEY_LENGTH);
}

function locationOf({ simpleString, metadata }: PlanInfo): string | undefined {
  return metadata?.Location ?? /Location: (.*?\])/.exec(simpleString.slice(0, MOST_SEARCHED_LENGTH))?.[1];
}

function placesOf(leaf: PlanInfo): readonly Place[] {
  const [scan, , table = ''] = SCAN.exec(leaf.nodeName) ?? [];
  if (scan === undefined || READS_NO_FILE.test(leaf.nodeName)) return NOWHERE;
  return placesRead(locationOf(leaf), /^[\w.]+$/.test(table) ? table : undefined);
}

function placesOfAll(parts: readonly Surroundings[]): readonly Place[] {
  if (parts.length === 1) return (parts[0] as Surroundings).places;
  const places = parts.flatMap((part) => part.places);
  return places.length > MOST_PLACES ? ANYWHERE : places;
}

function scanOf(node: PlanInfo): LoggedScan {
  const { nodeName, simpleString, metadata } = node;
  const [, format = nodeName, table = ''] = SCAN.exec(nodeName) ?? [];
  const location = locationOf(node);
  const file = location === undefined ? '' : baseName(location.replace(/^[^[]*\[|\]$/g, ''));
  const isTable = /^[\w.]+$/.test(table);
  return {
    // Without a location, only the whole description tells one source from another.
    key:
      location === undefined
        ? keyOf(OPAQUE_SCAN.test(nodeName) ? simpleString : simpleString.replace(RUN_IDS, ''))
        : keyOf(format, location, metadata?.PartitionFilters?.replace(RUN_IDS, '') ?? ''),
    format: shortText(format).toLowerCase(),
    name: (isTable ? shortText(table) : file) || shortText(format),
  };
}

function onlyPicks({ nodeName, simpleString }: PlanInfo): boolean {
  return nodeName === 'Filter' || (nodeName === 'Project' && !simpleString.includes('('));
}

function unwrapped(node: PlanInfo): PlanInfo {
  return node.children.length === 1 && WRAPPER.test(node.nodeName) ? unwrapped(node.children[0] as PlanInfo) : node;
}

/** The columns in the first list of a scan's text. Spark cuts a long list short with "... 9 more fields". */
function columnCount({ simpleString }: PlanInfo): number {
  const list = /\[([^\]]*)\]/.exec(simpleString.slice(0, MOST_SEARCHED_LENGTH))?.[1] ?? '';
  return list.split('#').length - 1 + Number(/(\d{1,9}) more fields/.exec(list)?.[1] ?? 0);
}

/** Null unless the plan only picks columns and rows of one scan. */
function plainScan(node: PlanInfo): { columns: number; filterColumns: number } | null {
  const own = unwrapped(node);
  if (own.children.length === 0) return { columns: columnCount(own), filterColumns: 0 };
  const text = own.simpleString.slice(0, MOST_SEARCHED_LENGTH);
  const below = onlyPicks(own) && !COSTLY_FILTER.test(text) ? plainScan(own.children[0] as PlanInfo) : null;
  if (below === null || own.nodeName !== 'Filter') return below;
  return { ...below, filterColumns: below.filterColumns + new Set(text.match(/#\d+/g)).size };
}

function describeRead(node: PlanInfo, plan: PlanInfo): Omit<LoggedCache, 'keys' | 'source' | keyof Surroundings> {
  const table = /In-memory table .+/.exec(node.nodeName)?.[0];
  const plain = plainScan(plan);
  const predicates = node.simpleString.slice(0, MOST_SEARCHED_LENGTH).split('], [')[1] ?? '';
  return {
    label: table ? `${shortText(table)} ` : shortText(unwrapped(plan).simpleString).slice(0, LABEL_LENGTH),
    plainColumns: plain?.columns,
    columnsRead: plain === null ? undefined : columnCount(node) + plain.filterColumns,
    isFiltered: /[=<>]| IN/.test(predicates),
  };
}

/** Keeps of a plan what tells whether another query does the same work. A plan can take tens of MiB. */
export function digestPlan(root: PlanInfo, startMs: number, afterRoot: HazardBits = 0): PlanDigest {
  const scans: LoggedScan[] = [];
  const subplans: LoggedSubplan[] = [];
  const caches: LoggedCache[] = [];
  const scanByAccumulator = new Map<number, number>();

  const leaf = (node: PlanInfo, scan: LoggedScan, { before, after, places }: Surroundings): LoggedSubplan => {
    for (const { accumulatorId } of node.metrics ?? []) scanByAccumulator.set(accumulatorId, scans.length);
    scans.push(scan);
    const key = keyOf(scan.key, node.simpleString.replace(RUN_IDS, ''));
    return {
      key,
      operator: 'Scan',
      firstScan: scans.length - 1,
      endScan: scans.length,
      shuffles: 0,
      computes: false,
      before,
      after,
      places,
    };
  };
  const cache = (node: PlanInfo, after: HazardBits): LoggedSubplan => {
    const inner = node.children.length === 1 ? digestPlan(node.children[0] as PlanInfo, startMs, after) : undefined;
    const top = inner?.subplans.at(-1);
    const source = inner?.scans.length === 1 ? (inner.scans[0] as LoggedScan) : null;
    const keys = [...(top ? [top.key] : []), ...(source && top?.shuffles === 0 ? [source.key] : [])];
    const names = [
      ...(inner?.scans ?? []).flatMap(({ format, name }) => (format === 'cache' ? [] : [name])),
      ...(inner?.caches ?? []).flatMap(({ sourceNames = [] }) => sourceNames),
    ];
    const read = inner && describeRead(node, node.children[0] as PlanInfo);
    const { before = HAZARD_BIT.unknown, places = ANYWHERE } = top ?? {};
    // A query that reads every column parses the same ones with and without the cache.
    const parsesAll = read?.plainColumns !== undefined && columnCount(node) >= read.plainColumns;
    caches.push(...(inner?.caches ?? []), {
      before: parsesAll ? before & ~HAZARD_BIT['read-mode'] : before,
      after,
      places,
      keys,
      source,
      sourceNames: [...new Set(names)].slice(0, MOST_SOURCE_NAMES),
      ...read,
    });
    return leaf(
      node,
      { key: keyOf('cache', ...keys), format: 'cache', name: 'a cached DataFrame' },
      { before: 0, after, places },
    );
  };
  const branch = (node: PlanInfo, isLimited: boolean, after: HazardBits): LoggedSubplan => {
    const own = operatorHazards(node, startMs);
    const firstScan = scans.length;
    const children = node.children.map((child) =>
      visit(child, LIMIT.test(node.nodeName) || (isLimited && !BLOCKING.test(node.nodeName)), after | own),
    );
    return {
      key: keyOf(node.simpleString.replace(RUN_IDS, ''), ...children.map(({ key }) => key)),
      operator: node.simpleString.includes('functions=[partial_') ? 'PartialAggregate' : shortText(node.nodeName),
      before: children.reduce((bits, child) => bits | child.before, own),
      after,
      places: placesOfAll(children),
      firstScan,
      endScan: scans.length,
      shuffles:
        children.reduce((most, child) => Math.max(most, child.shuffles), 0) + Number(SHUFFLE.test(node.nodeName)),
      columns: /^(Project$|Scan )/.test(node.nodeName) ? columnCount(node) : undefined,
      computes: !onlyPicks(node) || children.some(({ computes }) => computes),
    };
  };
  function visit(wrapped: PlanInfo, isLimited: boolean, after: HazardBits): LoggedSubplan {
    const node = unwrapped(wrapped);
    // A reused exchange is run once, where it first stands.
    const isLeaf = node.children.length === 0 || node.nodeName === 'ReusedExchange';
    const isCache = /^(InMemoryTableScan|Scan In-memory table)/.test(node.nodeName);
    const subplan = isCache
      ? cache(node, after)
      : isLeaf
        ? leaf(node, scanOf(node), { before: operatorHazards(node, startMs), after, places: placesOf(node) })
        : branch(node, isLimited, after);
    subplans.push(isLimited && subplan.shuffles === 0 ? { ...subplan, isLimited } : subplan);
    return subplan;
  }
  // A query that ends in objects hands them to the job's own code, as foreach and rdd do.
  visit(root, false, afterRoot | (unwrapped(root).nodeName === 'DeserializeToObject' ? HAZARD_BIT.partitioned : 0));
  return { scans, subplans, caches, scanByAccumulator };
}
