package io.quorate.client.internal;

import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Quorum;
import io.quorate.construction.internal.cell.Replies;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.cell.Tickets;
import io.quorate.construction.internal.pipelined.Meters;
import io.quorate.construction.internal.pipelined.Meters.Kind;
import java.util.function.Consumer;

/**
 * Atomic multi-writer registers on one cell each, after Attiya, Bar-Noy and Dolev. They are
 * wait-free while a majority answers. Operations are linearized in the order of their stamps.
 */
final class Abd {
  private final Quorum quorum;
  private final Tickets tickets;
  private final Meters meters;

  Abd(Quorum quorum, Tickets tickets, Meters meters) {
    this.quorum = quorum;
    this.tickets = tickets;
    this.meters = meters;
  }

  void read(CellKind kind, String name, Call<Cell> call) {
    Consumer<Replies> queried =
        replies -> {
          Cell highest = replies.highest(0);
          if (replies.agreeOn(0)) {
            succeed(call, highest, Kind.REGISTER_READ, 1);
          } else {
            // Until a majority has it, a later read could miss the value that this one returns.
            writeBack(kind, name, highest, call);
          }
        };
    send(call, name, new Step.Read(kind), queried);
  }

  void write(CellKind kind, String name, byte[] value, Call<Cell> call) {
    Consumer<Replies> queried =
        replies -> {
          long round = replies.highest(0).ticket().round() + 1;
          if (round > Ticket.MAX_ROUND) {
            call.abandon("a faulty client has used up the register's stamps");
            return;
          }
          // Two of our writes may find the same round. Their serial numbers keep them apart.
          Ticket ticket = tickets.issue(round);
          Cell cell = new Cell(new Stamp(ticket, 0), value);
          call.markMayApply();
          send(
              call,
              name,
              new Step.Write(kind, cell),
              stored -> succeed(call, cell, Kind.REGISTER_WRITE, 2));
        };
    send(call, name, new Step.Read(kind), queried);
  }

  private void writeBack(CellKind kind, String name, Cell cell, Call<Cell> call) {
    Consumer<Cell> readByNode = read -> succeed(call, read, Kind.REGISTER_READ, 3);
    call.await(
        quorum.send(
            Exchange.of(name, new Step.Write(kind, cell)),
            stored -> succeed(call, cell, Kind.REGISTER_READ, 2),
            refused -> call.await(quorum.readThrough(kind, name, readByNode, call::deny))));
  }

  private void succeed(Call<Cell> call, Cell cell, Kind kind, int roundTrips) {
    meters.accessed(kind, roundTrips);
    call.succeed(cell);
  }

  private void send(Call<?> call, String name, Step step, Consumer<Replies> then) {
    call.await(quorum.send(Exchange.of(name, step), then, call::deny));
  }
}
