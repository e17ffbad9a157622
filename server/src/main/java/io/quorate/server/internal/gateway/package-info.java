/** Internal. */
@NullMarked
package io.quorate.server.internal.gateway;

import org.jspecify.annotations.NullMarked;
