/**
 * Tests of the SDK and the gateway against real nodes that run in the tests' own JVM, with real
 * threads, gRPC and RocksDB.
 *
 * <p>Read {@code SharedCluster} first, which most tests extend.
 */
package io.quorate.embedded;
