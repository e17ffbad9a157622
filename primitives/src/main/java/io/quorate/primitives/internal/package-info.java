/** Internal: {@code Backoff}, which the algorithms share with the modules that build on them. */
@NullMarked
package io.quorate.primitives.internal;

import org.jspecify.annotations.NullMarked;
