/** Internal. */
@NullMarked
package io.quorate.client.internal.kv;

import org.jspecify.annotations.NullMarked;
