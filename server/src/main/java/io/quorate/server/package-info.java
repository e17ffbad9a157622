/** A cluster to embed in tests and tools. */
@NullMarked
package io.quorate.server;

import org.jspecify.annotations.NullMarked;
