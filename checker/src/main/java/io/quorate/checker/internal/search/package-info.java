/**
 * Searches for an <em>order</em>: a sequence of the calls that the model accepts and that the
 * consistency condition allows. Start at {@code HistoryCheck}, which splits a history by key and
 * runs an {@code OrderSearch} on each part.
 *
 * <p>The search extends an order by one call at a time, which is called <em>placing</em> that call.
 * These words are used throughout:
 *
 * <dl>
 *   <dt>Known call
 *   <dd>A call that returned an output. It has to be placed. Known calls are numbered from 0 in the
 *       order of their returns.
 *   <dt>Unknown call
 *   <dd>A call whose outcome nobody saw. It may be placed once or never.
 *   <dt>Node
 *   <dd>The beginning of an order: the calls placed so far, and the model's state after them.
 *   <dt>Level
 *   <dd>The number of known calls that a node has placed.
 * </dl>
 */
@NullMarked
package io.quorate.checker.internal.search;

import org.jspecify.annotations.NullMarked;
