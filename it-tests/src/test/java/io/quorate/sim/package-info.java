/**
 * Scripted tests on the simulator. Each test brings about one exact interleaving of messages,
 * crashes and timers, and asserts what the production code does in it.
 *
 * <p>Read {@code Scenario} first: it is the base class, with a cluster of three nodes and helpers
 * to drop messages. {@code RoundTripsTest} is a short example. The simulated machines are in {@code
 * sim.world}, and the random runs in {@code sim.run}.
 */
package io.quorate.sim;
