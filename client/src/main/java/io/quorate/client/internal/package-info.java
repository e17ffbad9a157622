/** Internal: the SDK's calls, on top of the construction and the majorities. */
@NullMarked
package io.quorate.client.internal;

import org.jspecify.annotations.NullMarked;
