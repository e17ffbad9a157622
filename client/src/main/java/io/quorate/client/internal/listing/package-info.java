/** Internal. */
@NullMarked
package io.quorate.client.internal.listing;

import org.jspecify.annotations.NullMarked;
