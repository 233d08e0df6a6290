import { statSync } from 'node:fs';
import { parquetReadObjects } from 'hyparquet';
import { z } from 'zod';
import { InputError } from '../../../core/errors.js';
import { isBlank, splitLines } from '../../text/lines.js';
import { fileSubject, streamText } from '../../text/text-stream.js';
import { loadDecompressors } from '../parquet/codecs.js';
import { chunksOf, onlyGroup, openParquet } from '../parquet/footer.js';

const WHAT = 'Delta log file';
/** A checkpoint holds a 64-bit integer where a commit holds a number. */
const COUNT = z.union([z.number(), z.bigint().transform(Number)]).pipe(z.number().int().nonnegative());
const TEXT_MAP = z.record(z.string(), z.string().nullish()).nullish();

const FILE = z.object({
  path: z.string(),
  deletionVector: z
    .object({ storageType: z.string(), pathOrInlineDv: z.string(), offset: COUNT.nullish(), cardinality: COUNT })
    .nullish(),
});

/** What of an action decides which rows a table has. */
const ACTION = z.object({
  add: FILE.extend({ size: COUNT, partitionValues: TEXT_MAP }).nullish(),
  remove: FILE.nullish(),
  metaData: z
    .object({ schemaString: z.string(), partitionColumns: z.array(z.string()).nullish(), configuration: TEXT_MAP })
    .nullish(),
  protocol: z.object({ minReaderVersion: COUNT, readerFeatures: z.array(z.string()).nullish() }).nullish(),
  sidecar: z.object({ path: z.string() }).nullish(),
});

export type Action = z.infer<typeof ACTION>;
export type FileAction = z.infer<typeof FILE>;

function damaged(path: string, where: string, cause: unknown): InputError {
  return new InputError(`${fileSubject(WHAT, path)} cannot be read${where}. Copy the table again.`, { cause });
}

/** `spend` is told of work before it is done, and throws past a limit. */
export async function* actionsIn(path: string, spend: (bytes: number) => void): AsyncGenerator<Action> {
  yield* path.endsWith('.json') ? jsonActions(path, spend) : parquetActions(path, spend);
}

async function* jsonActions(path: string, spend: (bytes: number) => void): AsyncGenerator<Action> {
  spend(statSync(path).size);
  let count = 0;
  for await (const { firstLine, lines } of splitLines(streamText(path, { what: WHAT }), fileSubject(WHAT, path))) {
    for (const [index, line] of lines.entries()) {
      if (isBlank(line)) continue;
      count++;
      try {
        yield ACTION.parse(JSON.parse(line));
      } catch (error) {
        throw damaged(path, ` at line ${firstLine + index}`, error);
      }
    }
  }
  if (count === 0) throw damaged(path, ', since it is empty', undefined);
}

async function* parquetActions(path: string, spend: (bytes: number) => void): AsyncGenerator<Action> {
  const file = openParquet({ path, bytes: statSync(path).size, weight: 1 });
  const { metadata, root } = file;
  // A checkpoint's removals are of files that it does not add.
  const columns = root.children.map(({ name }) => name).filter((name) => name in ACTION.shape && name !== 'remove');
  const chunks = metadata.row_groups.flatMap(chunksOf);
  for (const chunk of chunks) spend(Math.max(Number(chunk.total_uncompressed_size), Number(chunk.num_values)));
  const compressors = await loadDecompressors(chunks.map(({ codec }) => codec));
  for (const group of metadata.row_groups) {
    try {
      const rows = await parquetReadObjects({ ...onlyGroup(file, group), columns, compressors });
      for (const row of rows) yield ACTION.parse(row);
    } catch (error) {
      throw damaged(path, '', error);
    }
  }
}
