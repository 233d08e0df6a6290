package org.apache.spark;

import org.apache.spark.serializer.SerializerManager;
import org.apache.spark.storage.BlockManager;

/** Reflection cannot list its methods, since some of them name classes that Spark does not ship. */
public class SparkEnv {
  public static native SparkEnv get();

  public native SparkConf conf();

  public native MapOutputTracker mapOutputTracker();

  public native BlockManager blockManager();

  public native SerializerManager serializerManager();
}
