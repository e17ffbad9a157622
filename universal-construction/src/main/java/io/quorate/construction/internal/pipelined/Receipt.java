package io.quorate.construction.internal.pipelined;

import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Ticket;

/**
 * Names a participant's last proposal that applied operations in this line of states. The serial
 * stands for the whole ticket, because a participant never uses one twice.
 */
record Receipt(long participant, long serial, long lap, long version) {
  static Receipt of(Stamp stamp, long version) {
    Ticket ticket = stamp.ticket();
    return new Receipt(ticket.participant(), ticket.serial(), stamp.lap(), version);
  }
}
