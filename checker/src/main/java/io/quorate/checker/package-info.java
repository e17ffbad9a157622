/**
 * Histories of concurrent calls: a {@link Recorder} collects one, and a {@link Checker} judges it
 * against a {@link Model}.
 */
@NullMarked
package io.quorate.checker;

import org.jspecify.annotations.NullMarked;
