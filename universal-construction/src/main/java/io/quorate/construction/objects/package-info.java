/** Objects that registers cannot make wait-free, as views of a {@code SharedObject}. */
@NullMarked
package io.quorate.construction.objects;

import org.jspecify.annotations.NullMarked;
