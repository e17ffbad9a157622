/**
 * Generates load and measures it, without knowing what the calls do.
 *
 * <p>Read {@code LoadGenerator} first. It repeats a {@code LoadTask} in a {@code ClosedLoop} or an
 * {@code OpenLoop}, and reports to a {@code LoadMeter} for rates and latencies, or to a {@code
 * FaultTimeline} for pauses.
 */
@NullMarked
package io.quorate.bench.load;

import org.jspecify.annotations.NullMarked;
