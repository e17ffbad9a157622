/** Lists objects by prefix, one page at a time. Read {@code ListPageReader} first. */
@NullMarked
package io.quorate.client.internal.listing;

import org.jspecify.annotations.NullMarked;
