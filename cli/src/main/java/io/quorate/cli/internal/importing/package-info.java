/**
 * Internal: reads exports as a stream, and writes their entries to a cluster. Read {@code Importer}
 * first.
 */
@NullMarked
package io.quorate.cli.internal.importing;

import org.jspecify.annotations.NullMarked;
