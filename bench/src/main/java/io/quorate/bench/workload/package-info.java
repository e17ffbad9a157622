/**
 * The workloads, and the checks of the state that they leave behind.
 *
 * <p>Read {@code LoadPlan} first. It turns each {@code Workload} into loads, and each load into a
 * {@code Job}, which {@code WorkloadRunner} warms up and measures. The workloads that do not fit
 * that pattern have a {@code ScaleRunner}, a {@code FaultRunner} and a {@code CapacityRunner}.
 */
@NullMarked
package io.quorate.bench.workload;

import org.jspecify.annotations.NullMarked;
