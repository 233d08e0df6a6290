import { InputError } from '../../../core/errors.js';
import { spool } from './bytes/seekable.js';
import type { Content } from './content.js';
import { isPassedOver } from './folder.js';
import { isStatusFile, type Layout, layoutsOf } from './layouts.js';
import { type LogFile, rereadableFile } from './log-file.js';
import { whyNoLog } from './recognize.js';
import { readEntry } from './zip/entry.js';
import { listZip } from './zip/list.js';

/** The files in a zip. Undefined if it is none. */
async function unzip(file: LogFile, content: Content): Promise<LogFile[] | undefined> {
  if (!content.isZip) return undefined;
  const zip = (content.containers === 1 ? file.onDisk : undefined) ?? (await spool(content.reader.rest()));
  const { entries, isWhole } = await listZip(zip);
  const files: LogFile[] = [];
  for (const entry of entries) {
    if (entry.name.endsWith('/') || entry.name.split('/').some(isPassedOver)) continue;
    const read = (): AsyncIterable<Buffer> => readEntry(zip, entry);
    files.push({ ...rereadableFile(`${file.path}/${entry.name}`, read, content.containers), isSalvaged: !isWhole });
  }
  return files;
}

/** Looks through files, and the zips among them, for the logs of applications. */
export class Search {
  readonly layouts: Layout[] = [];
  /** A sentence for each file that is no log. */
  readonly rejections: string[] = [];
  /** Why some files could not be looked at. One such file must not hide the other applications. */
  readonly failures: Map<LogFile, InputError> = new Map();

  async through(files: readonly LogFile[]): Promise<void> {
    const candidates: LogFile[] = [];
    const logs = new Set<LogFile>();
    for (const file of files) {
      const found = isStatusFile(file.path) ? 'other' : await this.examine(file);
      if (found === 'log') logs.add(file);
      if (Array.isArray(found)) await this.through(found);
      else candidates.push(file);
    }
    // A part that is empty or damaged still belongs to its application, and reading it tells what is amiss.
    for (const layout of layoutsOf(candidates)) {
      if (!layout.parts.some((part) => logs.has(part))) continue;
      this.layouts.push(layout);
      for (const part of layout.parts) this.failures.delete(part);
    }
  }

  private async examine(file: LogFile): Promise<'log' | 'other' | LogFile[]> {
    try {
      const found = await file.inspect(
        async (content: Content): Promise<LogFile[] | string | undefined> =>
          (await unzip(file, content)) ?? whyNoLog(content),
      );
      if (typeof found !== 'string') return found ?? 'log';
      this.rejections.push(`${file.path} ${found}`);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.failures.set(file, error);
    }
    return 'other';
  }
}
