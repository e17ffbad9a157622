/**
 * Certificates, keys and tokens, and the files that they come from. Nodes use these classes too.
 * Read {@code Credentials} first.
 */
@NullMarked
package io.quorate.client.internal.security;

import org.jspecify.annotations.NullMarked;
