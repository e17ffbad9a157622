/** The workloads, and the checks of what they leave behind. */
@NullMarked
package io.quorate.bench.workload;

import org.jspecify.annotations.NullMarked;
