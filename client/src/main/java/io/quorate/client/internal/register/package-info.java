/**
 * Atomic registers, and the memories of registers on which the classic algorithms run. Read {@code
 * AbdRegisters} first: it has the protocol, and the other classes are handles on it.
 */
@NullMarked
package io.quorate.client.internal.register;

import org.jspecify.annotations.NullMarked;
