package storagebench.agent;

import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.concurrent.TimeoutException;
import storagebench.agent.fingerprint.Hashes;

/** Looks at the job's files through Hadoop, which has the job's connectors and credentials. */
final class Storage {
  private static final int MOST_FILES = 500_000;

  private Storage() {}

  /** Hadoop's Path for a String or a URI. */
  static Object path(Object name) throws ReflectiveOperationException {
    return Reflect.construct(Class.forName("org.apache.hadoop.fs.Path"), name);
  }

  static Object defaultConf() throws ReflectiveOperationException {
    return Reflect.get(Driver.context(), "hadoopConfiguration");
  }

  static Object confOf(Object relation) throws ReflectiveOperationException {
    return Reflect.call(
        Reflect.get(relation, "sparkSession.sessionState"),
        "newHadoopConfWithOptions",
        Reflect.get(relation, "options"));
  }

  /** One spelling for each file: in full, and with links followed. It calls no remote storage. */
  static String resolved(Object path) throws ReflectiveOperationException {
    URI base =
        (URI)
            Reflect.call(
                Class.forName("org.apache.hadoop.fs.FileSystem"), "getDefaultUri", defaultConf());
    URI given = (URI) Reflect.get(path, "toUri");
    if (!"file".equals((given.getScheme() == null ? base : given).getScheme()))
      return given.getScheme() == null ? base + given.getPath() : path.toString();
    try {
      return "file:" + new File(given.getPath()).getCanonicalPath();
    } catch (IOException unresolved) {
      return path.toString();
    }
  }

  /** Of the name, size and time of each file at or under a path. 0 if there is none. */
  static long digest(Object path, Object conf, boolean isPattern, long deadlineNs)
      throws ReflectiveOperationException, IOException, TimeoutException {
    Object system = Reflect.call(path, "getFileSystem", conf);
    Deque<Object> waiting = new ArrayDeque<>();
    try {
      Object found = Reflect.call(system, isPattern ? "globStatus" : "getFileStatus", path);
      if (found instanceof Object[]) Collections.addAll(waiting, (Object[]) found);
      else if (found != null) waiting.add(found);
    } catch (InvocationTargetException failure) {
      if (!(failure.getCause() instanceof FileNotFoundException)) throw failure;
    }
    long digest = 0;
    for (int count = 0; !waiting.isEmpty(); count++) {
      if (count > MOST_FILES || System.nanoTime() > deadlineNs) throw new TimeoutException();
      Object status = waiting.pop();
      Object file = Reflect.get(status, "getPath");
      String facts = file + localFacts((URI) Reflect.get(file, "toUri"));
      if ((Boolean) Reflect.get(status, "isDirectory"))
        Collections.addAll(waiting, (Object[]) Reflect.call(system, "listStatus", file));
      else
        facts +=
            " " + Reflect.get(status, "getLen") + " " + Reflect.get(status, "getModificationTime");
      digest += Hashes.of(facts);
    }
    return digest;
  }

  /** A link may lead elsewhere now, and a copy or a rename keeps a file's size and time. */
  private static String localFacts(URI uri) throws IOException {
    if (!"file".equals(uri.getScheme())) return "";
    Path file = Paths.get(uri.getPath()).toRealPath();
    boolean isUnix = file.getFileSystem().supportedFileAttributeViews().contains("unix");
    return " " + file + (isUnix ? " " + Files.getAttribute(file, "unix:ctime") : "");
  }
}
