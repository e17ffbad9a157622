/** Internal. */
@NullMarked
package io.quorate.client.internal.call;

import org.jspecify.annotations.NullMarked;
