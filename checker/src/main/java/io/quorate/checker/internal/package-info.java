/**
 * What all parts of the checker share. Start at {@code CanonicalValues}, which decides when two of
 * a user's values are equal. {@code DisplayText} prints them safely. Neither this package nor those
 * below it are part of the API.
 */
@NullMarked
package io.quorate.checker.internal;

import org.jspecify.annotations.NullMarked;
