/**
 * Runs nodes as child processes, and injects faults into them and their links. The benchmark, the
 * demo and the fault tests use it.
 *
 * <p>Read {@code ChildProcess} first. {@code ProcessCluster} makes a Quorate cluster of such
 * processes, and {@code FaultProxy} delays or cuts the traffic to one port.
 */
@NullMarked
package io.quorate.bench.process;

import org.jspecify.annotations.NullMarked;
