"""Usage: cases.py NAME... Each case caches once, and writes what it found to the file `result`."""

import collections
import datetime
import decimal
import os
import pathlib
import shutil
import sys
import time

from pyspark.sql import SparkSession, Window
from pyspark.sql import functions as F

spark = SparkSession.builder.getOrCreate()
sc = spark.sparkContext
threshold = 10


def numbers(count=100):
    return spark.range(0, count, 1, 2)


def stored(name, frame):
    frame.write.mode("overwrite").parquet(name)
    return spark.read.parquet(name)


def is_steady(frame):
    return sorted(frame.where("1 = 1").collect()) == sorted(frame.where("2 = 2").collect())


def udf(function, returns):
    return F.udf(function, returns, useArrow=False)


def needs_late_binding():
    global threshold
    large = sc.range(100, numSlices=2).filter(lambda number: number > threshold).cache()
    first = large.count()
    threshold = 50
    second = large.count()
    large.unpersist()
    return first, second


def needs_file_edited_in_python():
    rates = pathlib.Path("rates.csv")
    rates.write_text("1\n2\n")
    stamp = rates.stat()
    frame = spark.read.csv("rates.csv", schema="rate int").cache()
    frame.count()
    rates.write_text("3\n4\n")
    os.utime(rates, ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    total = frame.agg(F.sum("rate")).first()[0]
    frame.unpersist()
    return total


def needs_link_swapped():
    for version in "12":
        os.makedirs(f"v{version}", exist_ok=True)
        pathlib.Path(f"v{version}/a.txt").write_text(version)
    os.symlink("v1", "current")
    lines = sc.textFile("current", 1).cache()
    lines.count()
    os.remove("current")
    os.symlink("v2", "current")
    found = lines.collect()
    lines.unpersist()
    return found


def needs_salt_in_a_map():
    salted = (
        numbers().select(udf(lambda _: {"salt": os.urandom(8).hex()}, "map<string,string>")("id").alias("m")).cache()
    )
    return is_steady(salted.select(F.col("m")["salt"]))


def needs_time_in_seconds():
    stamped = numbers().select("id", udf(lambda _: time.time(), "double")("id")).cache()
    return is_steady(stamped)


def needs_ids_behind_a_cartesian():
    ids = sc.range(3, numSlices=1).map(lambda _: os.urandom(4))
    pairs = sc.range(3, numSlices=1).cartesian(ids).cache()
    return sorted(pairs.collect()) == sorted(pairs.collect())


def needs_lookup_file():
    lookup = pathlib.Path("lookup").resolve()
    lookup.write_text("old")
    labelled = numbers(4).select(udf(lambda _: lookup.read_bytes().decode(), "string")("id").alias("label")).cache()
    labelled.count()
    lookup.write_text("new")
    return labelled.distinct().collect()


def needs_partition_ids():
    totals = numbers(1000).groupBy((F.col("id") % 50).alias("key")).count().cache()
    return totals.select(F.spark_partition_id()).distinct().count()


def needs_partitions_in_an_rdd():
    totals = numbers(1000).groupBy((F.col("id") % 40).alias("key")).count().cache()
    return totals.rdd.mapPartitions(lambda rows: [sum(1 for _ in rows)]).max()


def needs_split():
    totals = numbers(1000).groupBy((F.col("id") % 200).alias("key")).count().cache()
    return totals.randomSplit([0.5, 0.5], seed=1)[0].agg(F.sum("key")).first()[0]


def needs_ids_after_a_checkpoint():
    totals = numbers(1000).groupBy((F.col("id") % 30).alias("key")).count().cache()
    totals.count()
    numbered = totals.localCheckpoint().withColumn("number", F.monotonically_increasing_id())
    return numbered.agg(F.max("number")).first()[0]


def needs_own_corrupt_column():
    pathlib.Path("rows.csv").write_text("1,2\n3,x\n")
    rows = spark.read.csv("rows.csv", schema="a int, b int, bad string", columnNameOfCorruptRecord="bad").cache()
    return rows.where("bad is not null").agg(F.count("a")).first()[0]


def needs_reused_list():
    def refill(ids):
        row = [0]
        for number in ids:
            row[0] = number
            yield row

    rows = sc.range(1000, numSlices=2).mapPartitions(refill).cache()
    total = rows.map(lambda row: row[0]).sum()
    rows.unpersist()
    return total


def needs_accumulator():
    seen = sc.accumulator(0)
    counted = sc.range(10, numSlices=2).map(lambda number: seen.add(1) or number).cache()
    return counted.count() + counted.count(), seen.value


def needs_delta_commit_by_another_writer():
    numbers().write.format("delta").save("events")
    shutil.copytree("events", "staged")
    numbers().write.format("delta").mode("append").save("staged")
    events = spark.read.format("delta").load("events").selectExpr("id + 1 AS next").cache()
    events.count()
    shutil.copytree("staged", "events", dirs_exist_ok=True)
    return events.where("next > 0").count()


def plain_aggregate():
    sales = stored("sales", numbers(5000).selectExpr("id", "id % 7 AS shop", "id / 3 AS price"))
    totals = sales.groupBy("shop").agg(F.sum("price").alias("total"), F.stddev("price")).cache()
    totals.write.mode("overwrite").parquet("totals")
    return totals.count()


def plain_nested_join():
    users = stored("users", numbers().selectExpr("id", "map('a', id, 'b', id / 7) AS m", "array(struct(id, 'x')) AS s"))
    joined = users.join(numbers(50), "id").cache()
    found = joined.count(), joined.agg(F.sum(F.col("m")["a"])).first()[0]
    joined.unpersist()
    return found


def plain_csv():
    pathlib.Path("prices.csv").write_text("name,price\n" + "".join(f"n{i % 5},{i / 3}\n" for i in range(200)))
    prices = spark.read.csv("prices.csv", header=True, inferSchema=True).cache()
    return prices.select("name").distinct().count(), prices.where("price > 10").count()


def plain_udf():
    names = (
        numbers().select("id", udf(lambda number: f"user {number % 9}".title(), "string")("id").alias("name")).cache()
    )
    return names.count(), sorted(names.groupBy("name").count().collect())


def plain_rank_and_top():
    ranked = numbers().withColumn("rank", F.rank().over(Window.partitionBy(F.col("id") % 4).orderBy("id"))).cache()
    ranked.orderBy("id").show(3)
    return ranked.where("rank = 1").withColumn("loaded", F.current_timestamp()).count()


class Order:
    def __init__(self, number):
        self.day = datetime.date(2020, 1, 1 + number % 28)
        self.price = decimal.Decimal(number) / 4
        self.tags = {"weight": number / 3, "kinds": {number % 2, 5}}


def plain_python_objects():
    orders = sc.range(2000, numSlices=2).map(Order).cache()
    return orders.count(), orders.map(lambda order: order.price).sum()


def plain_word_count():
    pathlib.Path("words.txt").write_text("a b c a\n" * 500)
    counts = (
        sc.textFile("words.txt", 2)
        .flatMap(str.split)
        .map(lambda word: (word, 0.1))
        .reduceByKey(lambda a, b: a + b)
        .cache()
    )
    found = counts.count(), collections.Counter(counts.keys().collect())
    counts.unpersist()
    return found


def plain_delta():
    numbers().write.format("delta").save("facts")
    facts = spark.read.format("delta").load("facts").where("id > 5").cache()
    facts.write.format("delta").save("copied")
    return facts.count()


pathlib.Path("result").write_text(repr([globals()[name]() for name in sys.argv[1:]]))
spark.stop()
