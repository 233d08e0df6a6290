import { appendFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { tuningSchema } from '../../advisor/tune/tuning.js';
import { InputError } from '../../core/errors.js';
import { MIB } from '../../core/units.js';
import { type TuneRun, tuneRunSchema } from '../../harness/job/tune/tune-run.js';
import { writeFileAtomic } from '../../harness/system/write-atomic.js';
import { validateJson } from '../../readers/text/read-json.js';
import { readTextFile } from '../../readers/text/read-text.js';
import { fileSubject } from '../../readers/text/text-stream.js';
import { readTuning, TUNE_FILES } from './tune-files.js';

const JOURNAL_VERSION = 1;
const MAX_JOURNAL_BYTES = 256 * MIB;

const settingsSchema = tuningSchema
  .pick({ job: true, language: true, commandDigest: true, runsAllowed: true, timeoutSeconds: true })
  .extend({ vouched: z.array(z.string()), mayRepeatWrites: z.boolean() });
export type TuneSettings = z.infer<typeof settingsSchema>;

/** Each command adds its settings first. A run that started and did not finish was interrupted. */
const entrySchema = z.discriminatedUnion('event', [
  z.object({ event: z.literal('settings'), version: z.literal(JOURNAL_VERSION), settings: settingsSchema }),
  z.object({ event: z.literal('started') }),
  z.object({ event: z.literal('finished'), run: tuneRunSchema }),
]);
type Entry = z.infer<typeof entrySchema>;

function line(entry: Entry): string {
  return `${JSON.stringify(entry)}\n`;
}

function settingsEntry(settings: TuneSettings): Entry {
  return { event: 'settings', version: JOURNAL_VERSION, settings };
}

async function entriesIn(path: string): Promise<Entry[]> {
  const lines = (await readTextFile(path, { what: 'journal', maxBytes: MAX_JOURNAL_BYTES })).split('\n');
  return lines.flatMap((text, index) => {
    const subject = `Line ${index + 1} of ${fileSubject('journal', path).replace(/^T/, 't')}`;
    try {
      return text.trim() === '' ? [] : [validateJson(entrySchema, JSON.parse(text), subject)];
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      // A command that is killed can leave half a line. The next one begins on a new line.
      if (lines[index + 1]?.includes('"event":"settings"') ?? true) return [];
      throw new InputError(`${subject} is damaged. Start without --resume.`);
    }
  });
}

/** The state of a tuning, in a file that is only ever appended to. All its other files are derived from this one. */
export class Journal {
  private constructor(
    private readonly path: string,
    private readonly entries: Entry[],
  ) {}

  static async create(out: string, settings: TuneSettings, runs: readonly TuneRun[]): Promise<Journal> {
    const entries = [settingsEntry(settings), ...runs.map((run): Entry => ({ event: 'finished', run }))];
    const path = join(out, TUNE_FILES.journal);
    await writeFileAtomic(path, entries.map(line).join(''));
    return new Journal(path, entries);
  }

  /** A tuning of the release that kept no journal gets one from its tune.json. */
  static async open(out: string): Promise<Journal> {
    const path = join(out, TUNE_FILES.journal);
    if (existsSync(path)) {
      const journal = new Journal(path, await entriesIn(path));
      if (journal.runs.length > 0 && journal.entries[0]?.event === 'settings') return journal;
      throw new InputError(`${path} holds no tuning. Start without --resume.`);
    }
    const tuning = await readTuning(out);
    const { runsAllowed } = tuning;
    const runs = tuning.runs.map((run) => (run.purpose === 'verify' ? { round: 0, runsAllowed, ...run } : run));
    return Journal.create(out, settingsSchema.parse({ ...tuning, vouched: [], mayRepeatWrites: false }), runs);
  }

  get settings(): TuneSettings {
    return this.entries.findLast((entry) => entry.event === 'settings')?.settings as TuneSettings;
  }

  get runs(): TuneRun[] {
    return this.entries.flatMap((entry) => (entry.event === 'finished' ? [entry.run] : []));
  }

  get endsInterrupted(): boolean {
    return this.entries.findLast(({ event }) => event !== 'settings')?.event === 'started';
  }

  noteSettings(settings: TuneSettings): void {
    this.append(settingsEntry(settings), '\n');
  }

  noteStart(): void {
    this.append({ event: 'started' });
  }

  noteRun(run: TuneRun): void {
    this.append({ event: 'finished', run });
  }

  private append(entry: Entry, before: string = ''): void {
    appendFileSync(this.path, before + line(entry), { flush: true });
    this.entries.push(entry);
  }
}
