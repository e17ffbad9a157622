/** The built-in models. */
@NullMarked
package io.quorate.checker.internal.model;

import org.jspecify.annotations.NullMarked;
