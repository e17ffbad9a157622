/**
 * Tests on real node processes and containers, which cover what the simulator leaves out: gRPC,
 * RocksDB, threads, signals and full disks.
 *
 * <p>Read {@code ChaosTest} first, which injects each {@code ProcessFault} into a {@code
 * ClusterUnderLoad}. {@code NodeProcesses} starts the nodes for most tests. {@code OperationsTest}
 * instead runs the commands of the operations manual in an {@code OperatorShell}.
 */
package io.quorate.faults;
