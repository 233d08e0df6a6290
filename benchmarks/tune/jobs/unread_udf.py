"""Caches a DataFrame with a slow UDF's column, which no query reads."""

import hashlib
import sys

from pyspark.sql import SparkSession
from pyspark.sql import functions as F

spark = SparkSession.builder.getOrCreate()
token = F.udf(lambda user: hashlib.pbkdf2_hmac("sha256", str(user).encode(), b"salt", 400).hex(), useArrow=False)
ratings = (
    spark.read.parquet(f"{sys.argv[1]}/ratings.parquet")
    .where("user % 20 = 0")
    .withColumn("token", token("user"))
    .cache()
)
for key in ("user", "item", "rating"):
    print(ratings.groupBy(key).agg(F.max("user"), F.max("item"), F.avg("rating")).count())
    print(ratings.agg(F.max("user"), F.max("item"), F.avg("rating")).first())
spark.stop()
