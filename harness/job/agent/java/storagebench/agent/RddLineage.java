package storagebench.agent;

import static storagebench.agent.SparkListenerCacheProfile.fields;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;

/** Follows an RDD back to its sources. Each RDD is looked at once, however many caches it feeds. */
final class RddLineage {
  private static final Map<Object, Lineage> KNOWN = new WeakHashMap<>();
  private static final Map<Object, Object> QUERY_BY_RDD = new WeakHashMap<>();

  private RddLineage() {}

  /** The RDDs of a query show neither its functions nor its broadcast joins. Its plan does. */
  static synchronized void noteQuery(Object rdd, Object plan) {
    QUERY_BY_RDD.put(rdd, plan);
  }

  /** Without recursion, since a loop can make a lineage of many thousands. */
  static synchronized Lineage of(Object rdd) throws ReflectiveOperationException {
    Deque<Object> waiting = new ArrayDeque<>(Collections.singleton(rdd));
    while (!waiting.isEmpty()) {
      Object each = waiting.peek();
      int before = waiting.size();
      if (!KNOWN.containsKey(each)) {
        List<Object> parents = parentsOf(each);
        for (Object parent : parents) if (!KNOWN.containsKey(parent)) waiting.push(parent);
        if (waiting.size() == before) KNOWN.put(each, describe(each, parents));
      }
      if (waiting.size() == before) waiting.pop();
    }
    return KNOWN.get(rdd);
  }

  static boolean hasCheckpoint(Object rdd) throws ReflectiveOperationException {
    return (Boolean) Reflect.get(rdd, "checkpointData.isDefined");
  }

  private static Lineage describe(Object rdd, List<Object> parents)
      throws ReflectiveOperationException {
    if (QUERY_BY_RDD.containsKey(rdd)) return QueryLineage.of(QUERY_BY_RDD.get(rdd)).lineage;
    Lineage lineage = new Lineage();
    // Its records were written once, and are only read from now on.
    if ((Boolean) Reflect.get(rdd, "isCheckpointed")) return lineage;
    if (hasCheckpoint(rdd)) lineage.hazards.add(Hazards.CHECKPOINT);
    for (Object parent : parents) lineage.add(KNOWN.get(parent));
    String type = Reflect.typeName(rdd);
    if (type.equals("PythonRDD")) Hazards.addOfPython(Reflect.field(rdd, "func"), lineage.hazards);
    else if (type.equals("PartitionwiseSampledRDD")) lineage.hazards.add(Hazards.SAMPLE);
    else if (type.equals("PipedRDD")) lineage.hazards.add(Hazards.EFFECTS);
    else if (type.equalsIgnoreCase("JdbcRDD")) lineage.hazards.add(Hazards.DATABASE);
    else if (type.equals("HadoopRDD")) addInput(Reflect.get(rdd, "getJobConf"), lineage);
    else if (type.matches("NewHadoopRDD|WholeTextFileRDD|BinaryFileRDD"))
      addInput(Reflect.get(rdd, "getConf"), lineage);
    else if (parents.isEmpty() && !type.matches("ParallelCollectionRDD|EmptyRDD"))
      lineage.hazards.add(Hazards.UNKNOWN);
    return lineage;
  }

  private static void addInput(Object conf, Lineage lineage) throws ReflectiveOperationException {
    Object jobConf = Reflect.construct(Class.forName("org.apache.hadoop.mapred.JobConf"), conf);
    Class<?> format = Class.forName("org.apache.hadoop.mapred.FileInputFormat");
    Object[] patterns = (Object[]) Reflect.call(format, "getInputPaths", jobConf);
    // An input format without paths reads a service, such as HBase.
    if (patterns.length == 0) lineage.hazards.add(Hazards.DATABASE);
    for (Object pattern : patterns) {
      lineage.sources.add(Source.ofPattern(pattern, jobConf));
      Driver.post("read", fields("paths", Collections.singleton(Storage.resolved(pattern))));
    }
  }

  /** From its fields: asking an RDD for its dependencies could list its input before the job does. */
  private static List<Object> parentsOf(Object rdd) throws ReflectiveOperationException {
    List<Object> parents = new ArrayList<>();
    if (QUERY_BY_RDD.containsKey(rdd)
        || !rdd.getClass().getName().startsWith("org.apache.spark.")
        || Reflect.typeName(rdd).equals("ParallelCollectionRDD")
        || (Boolean) Reflect.get(rdd, "isCheckpointed")) return parents;
    Class<?> rddType = Reflect.spark("rdd.RDD");
    Class<?> dependencyType = Reflect.spark("Dependency");
    Class<?> sequenceType = Class.forName("scala.collection.Seq");
    for (Class<?> type = rdd.getClass(); type != Object.class; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (Modifier.isStatic(field.getModifiers())) continue;
        field.setAccessible(true);
        Object value = field.get(rdd);
        for (Object each :
            sequenceType.isInstance(value) ? Reflect.list(value) : Collections.singleton(value)) {
          if (rddType.isInstance(each) && each != rdd) parents.add(each);
          else if (dependencyType.isInstance(each)) parents.add(Reflect.get(each, "rdd"));
        }
      }
    }
    return parents;
  }
}
