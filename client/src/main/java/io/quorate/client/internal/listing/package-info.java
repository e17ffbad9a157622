/** Lists keys by prefix, one page at a time. {@code ListPageReader} does all of it. */
@NullMarked
package io.quorate.client.internal.listing;

import org.jspecify.annotations.NullMarked;
