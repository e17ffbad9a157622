/**
 * Starts and calls each system under test.
 *
 * <p>Read {@code SystemLauncher} first. Each system has a launcher, which starts a {@code
 * LocalCluster}, and a driver, which translates the workloads' calls into the system's own. {@code
 * PaxosLauncher} and {@code PaxosDriver} are the shortest pair.
 */
@NullMarked
package io.quorate.bench.systems;

import org.jspecify.annotations.NullMarked;
