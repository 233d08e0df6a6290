import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.hadoop.io.IntWritable;
import org.apache.hadoop.mapred.SequenceFileOutputFormat;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import scala.Tuple2;

/** Usage: Cases NAME... Each case caches once, and writes what it found to the file `result`. */
public final class Cases {
  private static final AtomicLong NEXT_KEY = new AtomicLong();
  private static int limit = 2;
  private static SparkSession spark;

  private Cases() {}

  private static final class Visit implements Serializable {
    private static final long serialVersionUID = 1;
    final HashMap<String, Double> scores = new HashMap<>();
    final String user;

    Visit(int number) {
      user = "user " + number;
      scores.put("speed", number / 3.0);
    }
  }

  /** It leaves the SparkContext for Spark to stop. */
  public static void main(String[] names) throws Exception {
    spark = SparkSession.builder().getOrCreate();
    List<Object> found = new ArrayList<>();
    for (String name : names) found.add(Cases.class.getDeclaredMethod(name).invoke(null));
    Files.writeString(Path.of("result"), found.toString());
  }

  private static JavaSparkContext context() {
    return new JavaSparkContext(spark.sparkContext());
  }

  private static JavaRDD<Integer> numbers() {
    return context().parallelize(List.of(1, 2, 3, 4, 5, 6), 2);
  }

  static Object needsRandomWeights() {
    JavaRDD<Double> weights = numbers().map(number -> Math.random()).cache();
    boolean isSteady = weights.collect().equals(weights.collect());
    weights.unpersist();
    return isSteady;
  }

  static Object needsMutatedRecords() {
    JavaRDD<long[]> counters = numbers().map(number -> new long[] {number}).cache();
    counters.foreach(counter -> counter[0] += 10);
    return counters.map(counter -> counter[0]).reduce(Long::sum);
  }

  static Object needsStaticField() {
    JavaRDD<Integer> large = numbers().filter(number -> number > limit).cache();
    large.count();
    limit = 5;
    return large.count();
  }

  static Object needsWritables() {
    numbers()
        .mapToPair(number -> new Tuple2<>(new IntWritable(number), new IntWritable(number)))
        .saveAsHadoopFile(
            "pairs", IntWritable.class, IntWritable.class, SequenceFileOutputFormat.class);
    JavaPairRDD<IntWritable, IntWritable> pairs =
        context().sequenceFile("pairs", IntWritable.class, IntWritable.class).cache();
    int total = pairs.map(pair -> pair._1().get()).reduce(Integer::sum);
    pairs.unpersist();
    return total;
  }

  static Object needsSurrogateKeys() {
    spark.udf().register("next_key", (Long id) -> NEXT_KEY.incrementAndGet(), DataTypes.LongType);
    Dataset<Row> keyed = spark.range(0, 10, 1, 1).selectExpr("id", "next_key(id) AS key").cache();
    return new HashSet<>(keyed.where("id >= 0").collectAsList())
        .equals(new HashSet<>(keyed.where("id < 10").collectAsList()));
  }

  static Object plainJavaObjects() {
    JavaPairRDD<String, Map<String, Double>> scores =
        numbers().map(Visit::new).mapToPair(visit -> new Tuple2<>(visit.user, visit.scores));
    JavaRDD<Visit> visits = scores.repartition(2).map(pair -> new Visit(pair._1().length())).cache();
    return visits.count() + visits.filter(visit -> visit.user.isEmpty()).count();
  }
}
