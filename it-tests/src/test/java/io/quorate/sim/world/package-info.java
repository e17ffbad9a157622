/**
 * The simulated network, disks, clocks and processes on which the production clients and nodes run.
 * One seed gives one sequence of events, so every run can be replayed.
 *
 * <p>Read {@code World} first, and then {@code Timeline}, which orders all events. {@code SimNode}
 * and {@code SimClient} wire up the production code, and {@code MessageInterceptor} lets a test
 * see, drop or rewrite messages.
 */
package io.quorate.sim.world;
