/** Internal. */
@NullMarked
package io.quorate.client.internal.admin;

import org.jspecify.annotations.NullMarked;
