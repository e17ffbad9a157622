/** Internal. */
@NullMarked
package io.quorate.client.internal.classic;

import org.jspecify.annotations.NullMarked;
