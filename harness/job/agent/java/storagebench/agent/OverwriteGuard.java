package storagebench.agent;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Spark deletes the files of an overwritten path before it runs the query. A job that rewrites a
 * path in place lives on its cache, and would lose every row under a plan that removes it.
 */
final class OverwriteGuard {
  static final String MESSAGE =
      "storage-bench stopped this write before it began. It would delete the files that it reads,"
          + " because the cache plan removes the cache that holds their rows. Keep that cache.";

  private static final Set<String> NO_LONGER_CACHED = ConcurrentHashMap.newKeySet();

  private OverwriteGuard() {}

  static void noteRemoved(Lineage lineage) throws ReflectiveOperationException {
    for (Source source : lineage.sources)
      for (Object path : source.paths) NO_LONGER_CACHED.add(Storage.resolved(path));
  }

  /** `read` are the paths that the command's own query reads. */
  static boolean objects(Object command, List<String> read) throws ReflectiveOperationException {
    if (NO_LONGER_CACHED.isEmpty()
        || !Reflect.typeName(command).equals("InsertIntoHadoopFsRelationCommand")
        || !Reflect.get(command, "mode").toString().equals("Overwrite")
        // These are written aside, and moved into place at the end.
        || (Boolean) Reflect.get(command, "dynamicPartitionOverwrite")) return false;
    String output = Storage.resolved(Reflect.get(command, "outputPath")) + '/';
    for (String path : read) {
      boolean overlaps = (path + '/').startsWith(output) || output.startsWith(path + '/');
      if (overlaps && NO_LONGER_CACHED.contains(path)) return true;
    }
    return false;
  }
}
