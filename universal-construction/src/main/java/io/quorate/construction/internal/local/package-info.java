/** The pipelined construction for the threads of one JVM. Not part of the API. */
@NullMarked
package io.quorate.construction.internal.local;

import org.jspecify.annotations.NullMarked;
