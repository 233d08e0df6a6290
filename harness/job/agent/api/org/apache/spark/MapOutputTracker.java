package org.apache.spark;

public abstract class MapOutputTracker {}
