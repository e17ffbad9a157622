/**
 * The handles on counters and on objects of users' own types. Read {@code ReplicatedCounter} first:
 * it is the smallest example of how a handle turns a method into a call.
 */
@NullMarked
package io.quorate.client.internal.object;

import org.jspecify.annotations.NullMarked;
