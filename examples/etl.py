"""A small job to try `storage-bench tune` on. It writes its own input to a temporary folder."""

import tempfile

from pyspark.sql import SparkSession

spark = SparkSession.builder.config("spark.sql.shuffle.partitions", "2").getOrCreate()
with tempfile.TemporaryDirectory() as folder:
    details = [f"string(id * {number} % 100003) AS detail_{number}" for number in range(1, 11)]
    made_up = spark.range(1_500_000).selectExpr("id % 50 AS store", "id % 365 AS day", "id % 997 AS cents", *details)
    made_up.write.mode("overwrite").parquet(f"file://{folder}/sales")

    sales = spark.read.parquet(f"file://{folder}/sales").cache()
    print(sales.groupBy("store").sum("cents").count(), "stores")
    print(sales.groupBy("day").sum("cents").count(), "days")
    # tune checks the source when Spark stops, so the folder must still be there.
    spark.stop()
