package io.quorate.client.internal.register;

import io.quorate.client.internal.call.CallRequest;
import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.construction.internal.call.ClientMetrics.Kind;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.cell.QuorumClient;
import io.quorate.construction.internal.cell.QuorumReply;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.cell.TicketGenerator;
import java.util.function.Consumer;

/**
 * Atomic multi-writer registers on one cell each, after Attiya, Bar-Noy and Dolev. They are
 * wait-free while a majority answers. Operations are linearized in the order of their stamps.
 */
public record AbdRegisters(QuorumClient quorum, TicketGenerator tickets, ClientMetrics metrics) {

  public CallRequest<Cell> readRequest(CellKind kind, String name) {
    return new CallRequest<>(
        Kind.REGISTER_READ, usersName(kind, name), 0, call -> read(kind, name, call));
  }

  public CallRequest<Cell> writeRequest(CellKind kind, String name, byte[] value) {
    String shown = usersName(kind, name);
    return new CallRequest<>(
        Kind.REGISTER_WRITE, shown, value.length, call -> write(kind, name, value, call));
  }

  /** Takes one round trip if the majority agrees, and otherwise two. Runs on the loop. */
  public void read(CellKind kind, String name, PendingCall<Cell> call) {
    Consumer<QuorumReply> queried =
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

  private void write(CellKind kind, String name, byte[] value, PendingCall<Cell> call) {
    Consumer<QuorumReply> queried =
        replies -> {
          long round = replies.highest(0).ticket().round() + 1;
          if (round > Ticket.MAX_ROUND) {
            call.abort("a faulty client has used up the register's stamps");
            return;
          }
          // Two of our writes may find the same round. Their serial numbers keep them apart.
          Ticket ticket = tickets.issue(round);
          Cell cell = new Cell(new Stamp(ticket, 0), value);
          call.markSent();
          Step write = new Step.Write(kind, cell);
          send(call, name, write, stored -> succeed(call, cell, Kind.REGISTER_WRITE, 2));
        };
    send(call, name, new Step.Read(kind), queried);
  }

  /** If this client has no right to write, a node does the whole read in its place. */
  private void writeBack(CellKind kind, String name, Cell cell, PendingCall<Cell> call) {
    Consumer<Cell> readByNode = read -> succeed(call, read, Kind.REGISTER_READ, 3);
    call.onCancel(
        quorum.send(
            Exchange.of(name, new Step.Write(kind, cell)),
            stored -> succeed(call, cell, Kind.REGISTER_READ, 2),
            refused ->
                call.onCancel(quorum.readThrough(kind, name, readByNode, call::abortDenied))));
  }

  /** The part of a cell's name that the user chose, which is what messages show. */
  private static String usersName(CellKind kind, String name) {
    return kind == CellKind.MEMORY ? ObjectNames.ownerOf(name) : name;
  }

  private void succeed(PendingCall<Cell> call, Cell cell, Kind kind, int roundTrips) {
    metrics.onRegisterAccessed(kind, roundTrips);
    call.succeed(cell);
  }

  private void send(PendingCall<?> call, String name, Step step, Consumer<QuorumReply> then) {
    call.onCancel(quorum.send(Exchange.of(name, step), then, call::abortDenied));
  }
}
