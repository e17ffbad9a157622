/** A cluster to embed in tests and tools. {@link EmbeddedCluster} is all of it. */
@NullMarked
package io.quorate.server;

import org.jspecify.annotations.NullMarked;
