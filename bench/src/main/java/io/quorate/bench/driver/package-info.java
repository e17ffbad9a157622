/**
 * The interfaces through which the workloads use any system, and the node processes behind them.
 *
 * <p>Read {@code Driver} first, which is one client. A {@code Deployment} is a running cluster that
 * opens such clients, and {@code NodeProcesses} starts, kills and freezes its nodes. The
 * implementations for each system are in {@code bench.systems}.
 */
@NullMarked
package io.quorate.bench.driver;

import org.jspecify.annotations.NullMarked;
