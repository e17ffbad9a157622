/** The file formats. */
@NullMarked
package io.quorate.checker.internal.format;

import org.jspecify.annotations.NullMarked;
