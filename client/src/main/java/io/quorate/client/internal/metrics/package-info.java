/**
 * Reports a client's metrics. Read {@code MicrometerClientMetrics} first. No other package of the
 * SDK needs Micrometer, and this one is loaded only if the user gives a registry.
 */
@NullMarked
package io.quorate.client.internal.metrics;

import org.jspecify.annotations.NullMarked;
