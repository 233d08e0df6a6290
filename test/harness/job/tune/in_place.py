import sys

from pyspark.sql import SparkSession

spark = SparkSession.builder.getOrCreate()
if sys.argv[1] == "make":
    spark.range(0, 3, 1, 1).selectExpr("string(id)").write.text("orders")
    spark.range(1).write.parquet("users/email=PRIVATE")
    spark.read.parquet("users/email=PRIVATE").cache().count()
    spark.sql("SELECT 1 AS k, 'PRIVATE' AS city, 5 AS v").groupBy("k").pivot("city").sum("v").cache().collect()
    spark.sql("SELECT 'PRIVATE', aes_encrypt(string(id), 'PRIVATEKEY012345', 'ECB') FROM range(3)").cache().collect()
else:
    orders = spark.read.text("./users/../orders/*.txt").cache()
    orders.count()
    orders.write.mode("overwrite").text("orders")
