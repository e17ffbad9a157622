/** Internal: certificates, keys and tokens, and the files that they come from. */
@NullMarked
package io.quorate.client.internal.security;

import org.jspecify.annotations.NullMarked;
