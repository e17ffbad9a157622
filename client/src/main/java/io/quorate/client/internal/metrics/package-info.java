/** Internal: all of the SDK that needs Micrometer. It is loaded only for a registry. */
@NullMarked
package io.quorate.client.internal.metrics;

import org.jspecify.annotations.NullMarked;
