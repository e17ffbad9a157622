/**
 * Draws a verdict as one self-contained HTML page with a timeline of calls. Start at {@code
 * TimelinePage}.
 */
@NullMarked
package io.quorate.checker.internal.html;

import org.jspecify.annotations.NullMarked;
