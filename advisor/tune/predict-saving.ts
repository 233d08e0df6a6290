import { sum } from 'simple-statistics';
import type { CoefficientId } from '../../core/profile/coefficients.js';
import { DEFAULT_PROFILE, type Profile } from '../../core/profile/profile.js';
import { AS_WRITTEN, type CachePlan } from '../../core/spark/cache-plan.js';
import { storesBlocks } from '../../core/spark/storage-level.js';
import type { ProfiledRun, ProfiledSite } from '../../readers/event-log/profiled-run/profiled-run.js';
import { levelOf, objectBytes, rereads, type Storage, serializedBytes, storageModel } from './predict-storage.js';
import { TUNING } from './thresholds.js';

/** Parents further back than this count with their own time alone. */
const MOST_GENERATIONS = 2;

/** Wall seconds that a plan saves against the job as written. A loss is negative. */
export interface PredictedSaving {
  readonly seconds: number;
  readonly low: number;
  readonly high: number;
}

/** The task seconds that depend on a site's level. */
type Costs = readonly [recomputing: number, serializing: number, handling: number, collecting: number];

/** The mean share of the cached columns that a query reads. */
export function columnShare({ columns }: ProfiledSite): number {
  if (columns === null || columns.read.length === 0 || columns.cached.length === 0) return 1;
  return sum(columns.read.map((read) => Math.max(1, read.length))) / (columns.read.length * columns.cached.length);
}

function secondsPerComputation(site: ProfiledSite): number {
  return site.computeSeconds / Math.max(1, site.firstComputations + site.misses);
}

function computingOnce(site: ProfiledSite): number {
  return site.firstComputations * secondsPerComputation(site) + site.shuffleSeconds;
}

/**
 * The least that removing the cache may add to the computing, where the profiled run cannot tell. Queries compute only
 * the columns and rows that they need, and a column that none reads may be all of the cost. So may unmeasured pickling.
 */
function leastRecomputing(site: ProfiledSite): number | undefined {
  if (site.hasUnreadColumn || site.includesPickling) return -computingOnce(site);
  return site.api === 'dataframe' && columnShare(site) < 1 ? 0 : undefined;
}

/** Predicts from the measurements of the profiled run, and from a cost profile's rates for what that run never did. */
export class Predictor {
  private readonly sitesById: ReadonlyMap<string, ProfiledSite>;
  private readonly storageUnder: (plan: CachePlan) => (site: ProfiledSite) => Storage;
  private readonly asWritten: readonly { site: ProfiledSite; now: Storage; before: Costs }[];
  private readonly cachedBytes: number;

  constructor(
    readonly profiled: ProfiledRun,
    private readonly costProfile: Profile = DEFAULT_PROFILE,
  ) {
    this.sitesById = new Map(profiled.sites.map((site) => [site.id, site]));
    this.cachedBytes = Math.max(
      profiled.storageMemoryBytes,
      sum(profiled.sites.map((site) => site.peakMemoryBytes)),
      1,
    );
    this.storageUnder = storageModel(profiled);
    const storageNow = this.storageUnder(AS_WRITTEN);
    this.asWritten = profiled.sites.map((site) => {
      const now = storageNow(site);
      return { site, now, before: this.costsOf(site, AS_WRITTEN, now, now) };
    });
  }

  saving(plan: CachePlan): PredictedSaving {
    const all = this.savings(plan);
    const total = (key: 'seconds' | 'error' | 'hope'): number => sum(all.map((each) => each[key]));
    const atMostAll = (saving: number): number => Math.min(saving, this.profiled.seconds);
    const seconds = total('seconds');
    return {
      seconds: atMostAll(seconds),
      low: atMostAll(seconds - total('error')),
      high: atMostAll(seconds + total('hope')),
    };
  }

  /** Wall seconds, by site. */
  siteSavings(plan: CachePlan): Map<string, number> {
    return new Map(this.savings(plan).map(({ id, seconds }) => [id, seconds]));
  }

  private savings(plan: CachePlan): { id: string; seconds: number; error: number; hope: number }[] {
    const storageThen = this.storageUnder(plan);
    return this.asWritten.flatMap(({ site, now, before }) => {
      const then = storageThen(site);
      const isSame = then.level === now.level && then.memoryShare === now.memoryShare;
      if (isSame && then.compresses === now.compresses && !then.switchesToKryo) return [];
      const slots = Math.max(1, Math.min(this.profiled.taskSlots, site.partitions));
      const after = this.costsOf(site, plan, now, then);
      const differences = after.map((cost, term) => ((before[term] as number) - cost) / slots);
      const error = TUNING.predictionError * sum(differences.map(Math.abs));
      const least = storesBlocks(then.level) ? undefined : leastRecomputing(site);
      const hope = Math.max(error, least === undefined ? 0 : (after[0] - least) / slots);
      return [{ id: site.id, seconds: sum(differences), error, hope }];
    });
  }

  private rate(id: CoefficientId): number {
    return this.costProfile.coefficients[id].value;
  }

  /** To compute one partition again, with the parents that are then no longer cached. */
  private recomputeSeconds(site: ProfiledSite, plan: CachePlan, path: readonly string[] = []): number {
    const own = secondsPerComputation(site) + site.shuffleSeconds / Math.max(1, site.firstComputations);
    const parents = site.parents.map(({ id, isReleasedFirst }) => {
      const parent = this.sitesById.get(id) as ProfiledSite;
      if (storesBlocks(levelOf(parent, plan)) && !isReleasedFirst) return 0;
      // Each iteration of a loop is computed from the one before it, back to the first.
      if (parent === site || path.includes(id)) return (own * (site.datasets - 1)) / 2;
      return path.length < MOST_GENERATIONS
        ? this.recomputeSeconds(parent, plan, [...path, site.id])
        : secondsPerComputation(parent);
    });
    return own + sum(parents);
  }

  /** Task seconds for each byte of objects. */
  private serializingRate({ sample, form }: ProfiledSite, switchesToKryo: boolean): number {
    const [kryo, java] = [this.rate('serializeByte'), this.rate('javaSerializeByte')];
    const sampled = sample && sample.serializeSeconds / sample.objectBytes;
    if (form !== 'jvm-objects') return sampled ?? this.rate('copyByte');
    const own = sampled ?? (this.profiled.serializer === 'java' ? java : kryo);
    return switchesToKryo && java > 0 ? (own * kryo) / java : own;
  }

  /** Task seconds to serialize, compress and write its blocks, and to read them back. */
  private serializationSeconds(
    site: ProfiledSite,
    { level, compresses, switchesToKryo, memoryShare }: Storage,
  ): number {
    const { sample, firstComputations } = site;
    const objects = objectBytes(site, this.profiled) / Math.max(1, firstComputations);
    const serialize = objects * this.serializingRate(site, switchesToKryo);
    const storedBytes = serializedBytes(site, objects, compresses);
    const sampled = sample?.compressSeconds ? (objects * sample.compressSeconds) / sample.objectBytes : 0;
    const compress = compresses ? sampled || storedBytes * this.rate('compressByte') : 0;
    // LZ4 reads about twice as fast as it writes.
    const decompress = compresses ? sampled / 2 || storedBytes * this.rate('decompressByte') : 0;
    const diskShare = level.useDisk ? 1 - memoryShare : 0;
    const serializedShare = level.deserialized ? diskShare : memoryShare + diskShare;
    // A serialized block that misses is serialized again, in the attempt to store it.
    const writes = level.deserialized
      ? diskShare * firstComputations
      : firstComputations + (1 - serializedShare) * rereads(site);
    return (
      writes * (serialize + compress) +
      serializedShare * rereads(site) * (serialize + decompress) +
      diskShare *
        storedBytes *
        (firstComputations * this.rate('diskWriteByte') + rereads(site) * this.rate('diskReadByte'))
    );
  }

  /** Task seconds of GC that its objects cause by staying on the heap. */
  private retentionSeconds(site: ProfiledSite): number {
    if (site.form !== 'jvm-objects') return 0;
    const share = (TUNING.cachedGcShare * site.peakMemoryBytes) / this.cachedBytes;
    return Math.max(site.gcSeconds, share * this.profiled.gcTaskSeconds);
  }

  private costsOf(site: ProfiledSite, plan: CachePlan, now: Storage, then: Storage): Costs {
    const { level, memoryShare } = then;
    if (!storesBlocks(level)) {
      const uses = site.firstComputations - site.cacheOnlyComputations + rereads(site);
      const pruned = site.readsByColumn ? columnShare(site) : 1;
      return [uses * pruned * this.recomputeSeconds(site, plan) - computingOnce(site), 0, 0, 0];
    }
    const misses = level.useDisk ? 0 : (1 - memoryShare) * rereads(site);
    const measuredSeconds = site.storeSeconds + site.readSeconds;
    const predictedNow = this.serializationSeconds(site, now);
    const serializingNow = Math.min(measuredSeconds, predictedNow);
    // Where the run spent less on serializing than the sample suggests, the run is right.
    const scale = serializingNow / predictedNow || 1;
    const repeats = (site.firstComputations + misses) / Math.max(1, site.firstComputations + site.misses);
    // Column batches and pickles are made whatever the level. Objects are sized only where they are kept as objects.
    const keepsHandling = site.form !== 'jvm-objects' || level.deserialized === now.level.deserialized;
    const handling = keepsHandling
      ? (measuredSeconds - serializingNow) * repeats
      : Number(level.deserialized) * objectBytes(site, this.profiled) * this.rate('retainByte');
    const retention = level.deserialized && now.level.deserialized ? this.retentionSeconds(site) * repeats : 0;
    return [misses * secondsPerComputation(site), scale * this.serializationSeconds(site, then), handling, retention];
  }
}
