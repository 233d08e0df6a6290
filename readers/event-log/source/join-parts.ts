import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { HEAD_BYTES } from '../../text/byte-stream.js';
import { LINE_FEED } from '../events/byte-lines.js';
import { type Layout, partRepeated } from './layouts.js';
import type { LogFile } from './log-file.js';
import type { LogProblem, LogSource } from './log-source.js';

const ENDS_AFTER_EVENT = /^[}\s]$/;

function digestOf(part: LogFile): Promise<string> {
  return part.inspect(async ({ reader }): Promise<string> => {
    const hash = createHash('sha1');
    for await (const chunk of reader.rest()) hash.update(chunk);
    return hash.digest('hex');
  });
}

/** Only parts that start alike are read whole. */
async function isRepeat(part: LogFile, head: Buffer, earlierByHead: Map<string, LogFile>): Promise<boolean> {
  const key = head.toString('latin1');
  const earlier = earlierByHead.get(key);
  earlierByHead.set(key, part);
  return earlier !== undefined && key !== '' && (await digestOf(earlier)) === (await digestOf(part));
}

async function* joinParts({ parts, problems }: Layout, report: (problem: LogProblem) => void): AsyncGenerator<Buffer> {
  for (const problem of problems) report(problem);
  const isInProgress = problems.some(({ id }) => id === 'log-in-progress');
  const earlierByHead = new Map<string, LogFile>();
  for (const part of parts) {
    const isLast = part === parts.at(-1);
    const content = await part.open();
    let lastByte = LINE_FEED;
    try {
      if (await isRepeat(part, await content.reader.peek(HEAD_BYTES), earlierByHead)) {
        report(partRepeated(part));
        continue;
      }
      for await (const chunk of content.reader.rest()) {
        lastByte = chunk.at(-1) ?? lastByte;
        yield chunk;
      }
    } finally {
      await content.close();
    }
    // A cut line must not swallow the first line of the next part.
    if (!isLast && lastByte !== LINE_FEED) yield Buffer.of(LINE_FEED);
    const isCut = !ENDS_AFTER_EVENT.test(String.fromCharCode(lastByte)) || (isLast && part.isSalvaged);
    const fault = content.fault ?? (isCut ? 'cut short' : undefined);
    if (fault === undefined || (fault === 'cut short' && isLast && isInProgress)) continue;
    const message = `${basename(part.path)} is ${fault}. Only what could be read of it is used; copy it again for the rest.`;
    report({ id: 'log-cut-short', message });
  }
}

export function sourceOf(layout: Layout): LogSource {
  return {
    name: layout.name,
    open: (report: (problem: LogProblem) => void): AsyncIterable<Buffer> => joinParts(layout, report),
  };
}
