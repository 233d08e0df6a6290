"""Reads one dataset three times, and counts how often its partitions are computed.

Usage: job.py LEVEL COUNT_FILE rdd|oversized|dataframe
"""

import os
import sys

from pyspark import StorageLevel
from pyspark.sql import SparkSession

level, count_file, kind = sys.argv[1:4]
spark = SparkSession.builder.getOrCreate()
computed = spark.sparkContext.accumulator(0)


def records(partition, _):
    computed.add(1)
    # Random bytes do not compress, so the last partition of "oversized" cannot fit a small pool.
    count = 8000 if kind == "oversized" and partition == 3 else 100
    return (os.urandom(1000) for _ in range(count))


if kind == "dataframe":
    data = spark.range(0, 4000, 1, 4)
else:
    data = spark.sparkContext.parallelize(range(4), 4).mapPartitionsWithIndex(records)
if level != "NONE":
    data.persist(getattr(StorageLevel, level))
for _ in range(3):
    data.count()
with open(count_file, "a") as file:
    print(level, computed.value, file=file)
spark.stop()
