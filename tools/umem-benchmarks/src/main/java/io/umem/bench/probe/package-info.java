/**
 * Measurements that are not an average time, and so do not suit JMH. Each is a main class that runs in a JVM of its own
 * and prints lines of "METRIC VALUE".
 */
package io.umem.bench.probe;
