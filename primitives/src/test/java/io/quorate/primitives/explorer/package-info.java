/**
 * Runs the real algorithms one register step at a time. Start at {@link
 * io.quorate.primitives.explorer.Explorer}.
 *
 * <p>There are no threads. A process is a deterministic function of the answers that its steps got,
 * so its local state is named by those answers (an {@code AnswerHistory}). To learn what it does
 * next, the explorer runs it again from the start, feeds it the answers, and unwinds it at the
 * first step beyond them. What it learns is kept, so most steps of a search run no algorithm code
 * at all.
 */
package io.quorate.primitives.explorer;
