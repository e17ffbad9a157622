/** Values and their display. Not part of the API, like the packages below it. */
@NullMarked
package io.quorate.checker.internal;

import org.jspecify.annotations.NullMarked;
