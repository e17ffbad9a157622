/** Internal. */
@NullMarked
package io.quorate.server.internal.session;

import org.jspecify.annotations.NullMarked;
