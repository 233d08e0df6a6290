package storagebench.agent;

import java.net.URISyntaxException;
import java.util.ArrayList;

/**
 * The JVM's stack holds no line of a PySpark job, so sitecustomize.py, in this jar, tells the line
 * before each call.
 */
public final class PythonCalls {
  private static final ThreadLocal<Site> CALLER = new ThreadLocal<>();
  private static final ThreadLocal<Boolean> REMOVED = new ThreadLocal<>();
  private static final ThreadLocal<Integer> DATASET = ThreadLocal.withInitial(() -> 0);

  private PythonCalls() {}

  /**
   * The second argument of PythonRunner lists what the driver's Python, and no worker, has on its
   * path.
   */
  public static void addToPythonPath(String[] arguments) {
    try {
      String jar =
          PythonCalls.class.getProtectionDomain().getCodeSource().getLocation().toURI().toString();
      arguments[1] =
          arguments[1] == null || arguments[1].isEmpty() ? jar : jar + ',' + arguments[1];
    } catch (URISyntaxException | RuntimeException failure) {
      Driver.problem("The agent cannot find the lines of this PySpark job", failure);
    }
  }

  public static void enter(String path, int line, boolean hasAccumulators) {
    CALLER.set(new Site(path, line, null, new ArrayList<>()));
    REMOVED.set(false);
    DATASET.remove();
    if (hasAccumulators) Hazards.noteAccumulator();
  }

  /** Whether the plan removed the cache that the last call asked for. */
  public static boolean wasRemoved() {
    return Boolean.TRUE.equals(REMOVED.get());
  }

  /** The dataset that the last call cached. */
  public static int lastDataset() {
    return DATASET.get();
  }

  /** Whether a fingerprint of it may be asked for. */
  public static boolean isKept(int dataset) {
    return Cached.withId(dataset) != null;
  }

  static void noteCached(int dataset) {
    DATASET.set(dataset);
  }

  static void noteRemoved() {
    REMOVED.set(true);
  }

  static Site callingSite(String call) {
    Site caller = CALLER.get();
    if (caller != null) return new Site(caller.path, caller.line, call, caller.frames);
    Driver.problem(
        "A cache in Python was left as written, because its line is not known",
        new IllegalStateException());
    return null;
  }
}
