/**
 * Checks histories of concurrent calls for linearizability, or for a weaker {@link Consistency}. A
 * {@link Recorder} collects a history, or {@link Histories} reads one from a file, and a {@link
 * Checker} judges it against a {@link Model}. Start at {@code Checker}.
 */
@NullMarked
package io.quorate.checker;

import org.jspecify.annotations.NullMarked;
