package storagebench.agent;

import java.io.ByteArrayInputStream;
import javassist.ClassPool;
import javassist.CtBehavior;
import javassist.CtClass;
import javassist.CtField;
import javassist.LoaderClassPath;

/**
 * Inserts the calls to the agent, with the Javassist that Spark ships. Executors load these classes
 * unedited, so an edit must not change a serialVersionUID: it adds no method, and only private
 * transient fields.
 */
final class ClassEditor {
  static final String DATASET_FIELD = "storageBenchDataset";
  private static final String LEVEL = "Lorg/apache/spark/storage/StorageLevel;";
  private static final String AS_LEVEL =
      "(org.apache.spark.storage.StorageLevel) storagebench.agent.CacheCalls.";

  private ClassEditor() {}

  static byte[] edit(Hook hook, ClassLoader loader, byte[] bytes) throws Exception {
    ClassPool pool = new ClassPool(true);
    pool.appendClassPath(new LoaderClassPath(loader));
    CtClass edited = pool.makeClass(new ByteArrayInputStream(bytes));
    switch (hook) {
      case CONTEXT:
        method(edited, "postApplicationStart", "()V")
            .insertAfter("storagebench.agent.Driver.start($0);", false);
        method(edited, "stop", "(I)V").insertBefore("storagebench.agent.Check.finish();");
        beforeEach(edited, "register", "storagebench.agent.Hazards.noteAccumulator();");
        break;
      case RDD:
        method(edited, "persist", "(" + LEVEL + ")Lorg/apache/spark/rdd/RDD;")
            .insertBefore(
                "{ $1 = " + AS_LEVEL + "persistRdd($0, $1); if ($1 == null) return $0; }");
        break;
      case CACHE_MANAGER:
        editCacheManager(edited);
        break;
      case CACHE_BUILDER:
        edited.addField(CtField.make("private transient int " + DATASET_FIELD + ";", edited));
        afterConstructors(
            edited, DATASET_FIELD + " = storagebench.agent.CacheCalls.datasetBeingCached();");
        method(edited, "buildBuffers", "RDD;")
            .insertAfter(
                "storagebench.agent.CacheCalls.builtBlocks(" + DATASET_FIELD + ", $_);", false);
        break;
      case CACHE_SCAN:
        afterConstructors(edited, "storagebench.agent.CacheCalls.scanned($0);");
        break;
      case QUERY:
        method(edited, "withCachedData", "LogicalPlan;")
            .insertAfter("storagebench.agent.QueryCalls.planned($0, $_);", false);
        method(edited, "toRdd", "RDD;")
            .insertAfter("storagebench.agent.QueryCalls.madeRdd($0, $_);", false);
        break;
      case CHECKPOINT:
        beforeEach(edited, "fromDataset", "storagebench.agent.QueryCalls.checkpointed($2);");
        break;
      case RDD_OUTPUT:
        beforeEach(
            edited, "saveAs(NewAPI)?HadoopDataset", "storagebench.agent.QueryCalls.savingRdd($1);");
        break;
      case SHUTDOWN:
        // Spark's own hook stops a context that the job left running, but has only 30 seconds.
        beforeEach(edited, "executeShutdown", "storagebench.agent.Check.finish();");
        break;
      case PYTHON_RUNNER:
        method(edited, "main", "V")
            .insertBefore("storagebench.agent.PythonCalls.addToPythonPath($1);");
        break;
      default:
        throw new AssertionError(hook);
    }
    return edited.toBytecode();
  }

  /**
   * Every way to cache a DataFrame ends in one method: cacheQueryInternal in Spark 4, and
   * cacheQuery before.
   */
  private static void editCacheManager(CtClass edited) throws Exception {
    String ending = "LogicalPlan;Lscala/Option;" + LEVEL + ")V";
    CtBehavior internal =
        find(
            edited,
            "cacheQueryInternal",
            "LogicalPlan;Lorg/apache/spark/sql/catalyst/plans/logical/" + ending);
    CtBehavior cache = internal != null ? internal : method(edited, "cacheQuery", ending);
    String name = internal != null ? "$4" : "$3";
    String level = internal != null ? "$5" : "$4";
    cache.insertBefore(
        String.format(
            "{ %1$s = %2$scacheDataFrame($1, $2, %3$s, %1$s); if (%1$s == null) return; }",
            level, AS_LEVEL, name));
    cache.insertAfter("storagebench.agent.CacheCalls.cachedDataFrame();", true);
  }

  private static void beforeEach(CtClass edited, String names, String source) throws Exception {
    boolean isFound = false;
    for (CtBehavior method : edited.getDeclaredMethods()) {
      if (!method.getName().matches(names)) continue;
      method.insertBefore(source);
      isFound = true;
    }
    if (!isFound) throw new NoSuchMethodException(names);
  }

  private static void afterConstructors(CtClass edited, String source) throws Exception {
    for (CtBehavior constructor : edited.getDeclaredConstructors())
      constructor.insertAfter(source, false);
  }

  private static CtBehavior find(CtClass owner, String name, String signatureEnding) {
    for (CtBehavior method : owner.getDeclaredMethods()) {
      if (method.getName().equals(name) && method.getSignature().endsWith(signatureEnding))
        return method;
    }
    return null;
  }

  private static CtBehavior method(CtClass owner, String name, String signatureEnding)
      throws NoSuchMethodException {
    CtBehavior method = find(owner, name, signatureEnding);
    if (method == null) throw new NoSuchMethodException(name);
    return method;
  }
}
