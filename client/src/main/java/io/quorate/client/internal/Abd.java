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
import java.util.function.Consumer;

/**
 * Atomic multi-writer registers on one cell each, after Attiya, Bar-Noy and Dolev. They are
 * wait-free while a majority answers. Operations are linearized in the order of their stamps.
 */
final class Abd {
  private final Quorum quorum;
  private final Tickets tickets;

  Abd(Quorum quorum, Tickets tickets) {
    this.quorum = quorum;
    this.tickets = tickets;
  }

  void read(CellKind kind, String name, Call<Cell> call) {
    Consumer<Replies> queried =
        replies -> {
          Cell highest = replies.highest(0);
          if (replies.agreeOn(0)) {
            call.succeed(highest);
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
          send(call, name, new Step.Write(kind, cell), stored -> call.succeed(cell));
        };
    send(call, name, new Step.Read(kind), queried);
  }

  private void writeBack(CellKind kind, String name, Cell cell, Call<Cell> call) {
    call.await(
        quorum.send(
            Exchange.of(name, new Step.Write(kind, cell)),
            stored -> call.succeed(cell),
            refused -> call.await(quorum.readThrough(kind, name, call::succeed, call::deny))));
  }

  private void send(Call<?> call, String name, Step step, Consumer<Replies> then) {
    call.await(quorum.send(Exchange.of(name, step), then, call::deny));
  }
}
