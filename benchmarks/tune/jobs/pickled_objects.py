"""Caches Python objects that are cheap to make and expensive to pickle."""

from __future__ import annotations

from pyspark.sql import SparkSession

SHARED_WORDS = [f"word {index}" for index in range(8)]


class Reading:
    def __init__(self, number: int) -> None:
        self.number = number
        self.words = SHARED_WORDS


spark = SparkSession.builder.getOrCreate()
readings = spark.sparkContext.range(3_000_000, numSlices=4).map(Reading).cache()
print(readings.count(), readings.map(lambda reading: reading.number).sum())
spark.stop()
