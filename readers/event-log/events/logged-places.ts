import type { Command } from '../../../core/spark/commands.js';
import type { Place } from '../../../core/spark/places.js';
import type { PlanInfo } from './events.js';

const MOST_SEARCHED_LENGTH = 20_000;
const MOST_PATH_LENGTH = 2000;
const COMMAND =
  /^(?:Execute )?(\w+Command|InsertInto\w+|AppendData\w*|Overwrite\w+|ReplaceData|WriteDelta|DeleteFrom\w+|(?:Atomic)?(?:Create|Replace)Table\w*|(?:Drop|Truncate|Rename|Alter)(?:Table|Partition|Namespace)\w*)/;

/** A copy, so that it does not keep a huge plan alive. */
function kept(text: string): string {
  return Buffer.from(text.slice(0, MOST_PATH_LENGTH)).toString();
}

function tableIn(fullName: string | undefined): Place {
  return fullName === undefined ? {} : { table: kept(fullName.replaceAll('`', '').split('.').at(-1) as string) };
}

/** From a location such as "InMemoryFileIndex(3 paths)[file:/a, file:/b, ...]", which Spark cuts short. */
export function placesRead(location: string | undefined, table: string | undefined): Place[] {
  const [, count, list] =
    /^[^[(]*(?:\((\d+) paths\))?\[(.*?)\]?$/s.exec(location?.slice(0, MOST_SEARCHED_LENGTH) ?? '') ?? [];
  if (list === undefined) return [tableIn(table)];
  const places = list.split(', ').map((path) => {
    const isCut = path.endsWith('...') || path.length > MOST_PATH_LENGTH;
    return path === '...' ? {} : { path: kept(path.replace(/\.\.\.$/, '')), isCut, ...tableIn(table) };
  });
  return Number(count) > places.length ? [...places, {}] : places;
}

/** Adaptive execution wraps the operator that says what the query does. */
export function topOperator(root: PlanInfo): PlanInfo {
  return root.nodeName === 'AdaptiveSparkPlan' ? (root.children[0] ?? root) : root;
}

/** The command that a query's plan shows. Spark 4 leaves the text of many out. */
export function loggedCommand(root: PlanInfo): Command | undefined {
  const { nodeName, simpleString } = topOperator(root);
  const name = COMMAND.exec(nodeName)?.[1];
  if (name === undefined) return undefined;
  const text = simpleString.slice(0, MOST_SEARCHED_LENGTH);
  const path = (/FsRelationCommand (.+?), (?:\[|Map\(|true,|false,)/.exec(text) ??
    /\bpath(?: -> |=)([^,)\]]+)/.exec(text))?.[1];
  const table = (/((?:`\w+`\.)*`\w+`)/.exec(text) ?? /^\w+ \S+, (\w+(?:\.\w+)+),/.exec(text))?.[1];
  const mode = /, (Overwrite|Append|ErrorIfExists|Ignore)\b/.exec(text)?.[1];
  return {
    name: kept(name),
    ...(text.includes('NoopWrite') ? { table: 'noop-table' } : tableIn(table)),
    ...(path !== undefined && { path: kept(path) }),
    ...(mode !== undefined && { mode: kept(mode) }),
    ...(name === 'CreateViewCommand' && { toleratesExisting: true }),
  };
}
