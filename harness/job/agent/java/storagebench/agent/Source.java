package storagebench.agent;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** The files behind one read, as they were when the job cached something from them. */
final class Source {
  /** Listing is part of the job's time, so what is left after this long is not listed. */
  private static final long MOST_LISTING_NS = 60_000_000_000L;

  private static volatile long listingNs;

  /** Hadoop's Paths. */
  final List<Object> paths;

  private final Object conf;
  private final boolean isPattern;

  /** The files that Spark itself has found, where they may differ from those under the paths. */
  private final Object index;

  private final String before;
  private String after;

  private Source(List<Object> paths, Object conf, boolean isPattern, Object index) {
    this.paths = paths;
    this.conf = conf;
    this.isPattern = isPattern;
    this.index = index;
    long startNs = System.nanoTime();
    before = Check.isWanted() ? digest(startNs + MOST_LISTING_NS - listingNs) : null;
    listingNs += System.nanoTime() - startNs;
  }

  static Source ofPattern(Object pattern, Object conf) {
    return new Source(Collections.singletonList(pattern), conf, true, null);
  }

  static Source ofLocation(Object uri) throws ReflectiveOperationException {
    return new Source(
        Collections.singletonList(Storage.path(uri)), Storage.defaultConf(), false, null);
  }

  static Source ofRelation(Object relation) throws ReflectiveOperationException {
    Object index = Reflect.get(relation, "location");
    List<Object> paths = Reflect.list(Reflect.get(index, "rootPaths"));
    // A Delta table's log lies under its path, so the listing holds its version.
    boolean isSparks = Reflect.typeName(index).matches("(InMemory|Catalog)FileIndex");
    return new Source(
        paths, Check.isWanted() ? Storage.confOf(relation) : null, false, isSparks ? index : null);
  }

  /** Null where one of the two listings is missing. */
  Boolean hasChanged(long deadlineNs) {
    if (before != null && after == null) {
      try {
        if (index != null) Reflect.get(index, "refresh");
        after = digest(deadlineNs);
      } catch (ReflectiveOperationException unlisted) {
        return null;
      }
    }
    return after == null ? null : !after.equals(before);
  }

  private String digest(long deadlineNs) {
    try {
      long digest = 0;
      for (Object path : paths) digest += Storage.digest(path, conf, isPattern, deadlineNs);
      if (index == null) return Long.toString(digest);
      String[] files = ((String[]) Reflect.get(index, "inputFiles")).clone();
      Arrays.sort(files);
      return digest + " " + Arrays.hashCode(files);
    } catch (Exception unlisted) {
      return null;
    }
  }
}
