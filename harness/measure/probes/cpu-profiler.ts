import type { Profiler } from 'node:inspector';
import { createRequire } from 'node:module';

export interface RecordedCpuProfile {
  profiler: string;
  /** The contents of a `.cpuprofile` file. */
  profile: Profiler.Profile;
}

/** The part of `v8-profiler-next` that is used. It is optional, so its own types may be absent. */
interface NativeProfiler {
  setGenerateType(type: 1): void;
  startProfiling(title: string, recordSamples: boolean): void;
  stopProfiling(title: string): Profiler.Profile & { delete(): void };
}

const TITLE = 'executor';

function loadNativeProfiler(): NativeProfiler | undefined {
  try {
    return createRequire(import.meta.url)('v8-profiler-next');
  } catch {
    // It takes long to compile, so it is there only if the user installed it.
    return undefined;
  }
}

/** Starts sampling this process. The function returned stops it. */
export async function startCpuProfile(): Promise<() => Promise<RecordedCpuProfile>> {
  const native = loadNativeProfiler();
  if (native) {
    native.setGenerateType(1);
    native.startProfiling(TITLE, true);
    return async (): Promise<RecordedCpuProfile> => {
      const recorded = native.stopProfiling(TITLE);
      const profile = JSON.parse(JSON.stringify(recorded));
      recorded.delete();
      return { profiler: 'v8-profiler-next', profile };
    };
  }
  const session = new (await import('node:inspector/promises')).Session();
  session.connect();
  await session.post('Profiler.enable');
  await session.post('Profiler.start');
  return async (): Promise<RecordedCpuProfile> => {
    const { profile } = await session.post('Profiler.stop');
    session.disconnect();
    return { profiler: 'node:inspector', profile };
  };
}
