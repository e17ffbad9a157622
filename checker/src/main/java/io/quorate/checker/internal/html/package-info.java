/** The timeline page. */
@NullMarked
package io.quorate.checker.internal.html;

import org.jspecify.annotations.NullMarked;
