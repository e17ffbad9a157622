package io.quorate.construction.internal.pipelined;

/**
 * Names a participant's last proposal that applied operations in this line of states. The serial
 * stands for the whole ticket, because a participant never uses one twice.
 */
record Receipt(long participant, long serial, long lap, long version) {}
