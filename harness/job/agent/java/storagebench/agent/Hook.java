package storagebench.agent;

/** The classes of Spark that the agent edits. */
enum Hook {
  CONTEXT("SparkContext", "the SparkContext"),
  RDD("rdd/RDD", "RDD caches"),
  CACHE_MANAGER("sql/execution/CacheManager", "DataFrame caches"),
  CACHE_BUILDER("sql/execution/columnar/CachedRDDBuilder", "the blocks of DataFrame caches"),
  CACHE_SCAN("sql/execution/columnar/InMemoryTableScanExec", "the queries on DataFrame caches"),
  QUERY("sql/execution/QueryExecution", "the queries"),
  CHECKPOINT("sql/execution/LogicalRDD$", "the checkpoints of DataFrames"),
  RDD_OUTPUT("rdd/PairRDDFunctions", "the outputs of RDDs"),
  PYTHON_RUNNER("deploy/PythonRunner$", "the lines of PySpark jobs");

  final String className;
  final String subject;

  Hook(String className, String subject) {
    this.className = "org/apache/spark/" + className;
    this.subject = subject;
  }
}
