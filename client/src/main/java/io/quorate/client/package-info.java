/** The Java SDK. Start with {@link io.quorate.client.Quorate}. */
@NullMarked
package io.quorate.client;

import org.jspecify.annotations.NullMarked;
