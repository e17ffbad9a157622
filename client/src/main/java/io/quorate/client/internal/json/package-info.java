/**
 * The JSON codec. Read {@code JsonCodec} first.
 *
 * <p>Only this package needs Jackson, so that the SDK runs without it. It uses nothing but {@code
 * jackson-databind}, and only what version 2.12 has, which was the first to know records.
 */
@NullMarked
package io.quorate.client.internal.json;

import org.jspecify.annotations.NullMarked;
