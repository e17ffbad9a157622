/** Internal: who may connect to a node, and with which rights. */
@NullMarked
package io.quorate.server.internal.security;

import org.jspecify.annotations.NullMarked;
