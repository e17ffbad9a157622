/** Internal. */
@NullMarked
package io.quorate.client.internal.object;

import org.jspecify.annotations.NullMarked;
