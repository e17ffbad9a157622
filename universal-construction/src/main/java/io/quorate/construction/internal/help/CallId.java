package io.quorate.construction.internal.help;

/**
 * Names a helped call in an object's receipts.
 *
 * @param caller random, and not the id of any participant
 * @param number rises with each call, and follows the caller's clock like any receipt's serial
 */
public record CallId(long caller, long number) {}
