/**
 * The built-in sequential specifications, such as a register and a queue. Start at {@code
 * BuiltInModel}; {@code CounterModel} is a short example of one. {@code ModelRegistry} lists them
 * all.
 */
@NullMarked
package io.quorate.checker.internal.model;

import org.jspecify.annotations.NullMarked;
