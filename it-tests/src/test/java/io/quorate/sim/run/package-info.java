/**
 * Random simulations: clients make random calls under random faults, and their histories are
 * checked for linearizability.
 *
 * <p>Read {@code Simulation} first, which is one run. A {@code Workload} makes calls and has the
 * model that they must fit, {@code FaultInjector} injects each {@code Fault}, and {@code
 * SeedRunner} runs a range of seeds. {@code PlantedBugTest} shows that the checks can fail.
 */
package io.quorate.sim.run;
