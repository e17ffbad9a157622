/**
 * The benchmark, which runs the same workloads on Quorate, on a Paxos baseline and on two peers,
 * ZooKeeper and etcd. Its method is described in docs/benchmark.md.
 *
 * <p>Read {@code Benchmark} first. It makes a {@code RunPlan} for each system, and a {@code
 * SystemRun} carries that out: it starts the system ({@code systems}), runs the workloads on it
 * ({@code workload}), and collects the figures ({@code result}) for the report ({@code report}).
 */
@NullMarked
package io.quorate.bench;

import org.jspecify.annotations.NullMarked;
