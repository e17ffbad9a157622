/** Internal. */
@NullMarked
package io.quorate.client.internal.register;

import org.jspecify.annotations.NullMarked;
