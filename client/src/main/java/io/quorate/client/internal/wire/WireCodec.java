package io.quorate.client.internal.wire;

import com.google.protobuf.UnsafeByteOperations;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.Reply;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.proto.internal.ReplicaProto;
import java.util.ArrayList;
import java.util.List;

/** Converts between the protocols' records and their messages, and checks what comes in. */
public final class WireCodec {
  /** A sender stops adding to a message at this size, which the last item may overshoot. */
  public static final int TARGET_MESSAGE_BYTES = 1 << 20;

  public static final int MAX_MESSAGE_BYTES = 4 << 20;
  public static final int MAX_ITEMS_PER_MESSAGE = 1024;
  public static final int MAX_SCAN_NAMES = 1000;
  public static final int MAX_SUBSCRIPTIONS = 10_000;

  /** The longest that a replica stops its writes for a snapshot. */
  public static final long MAX_HOLD_NANOS = 1_000_000_000;

  private static final int MAX_STEPS = 4;

  private WireCodec() {}

  public static ReplicaProto.Exchange encode(long id, Exchange exchange) {
    var message = ReplicaProto.Exchange.newBuilder().setId(id).setName(exchange.name());
    for (Step step : exchange.steps()) {
      var encoded = ReplicaProto.Step.newBuilder().setKind(encode(step.kind()));
      if (step instanceof Step.Write write) {
        encoded.setWrite(encode(write.cell()));
      }
      message.addSteps(encoded);
    }
    return message.build();
  }

  public static ReplicaProto.Reply encode(long id, Reply reply) {
    var message = ReplicaProto.Reply.newBuilder().setId(id).setFloor(reply.floor());
    for (Cell cell : reply.cells()) {
      message.addCells(encode(cell));
    }
    return message.build();
  }

  public static ReplicaProto.Cell encode(Cell cell) {
    return ReplicaProto.Cell.newBuilder()
        .setRound(cell.ticket().round())
        .setParticipant(cell.ticket().participant())
        .setSerial(cell.ticket().serial())
        .setLap(cell.stamp().lap())
        .setValue(UnsafeByteOperations.unsafeWrap(cell.value()))
        .build();
  }

  /** A cell without a value. */
  public static ReplicaProto.Cell encode(Stamp stamp) {
    return encode(new Cell(stamp, Cell.EMPTY.value()));
  }

  public static ReplicaProto.CellKind encode(CellKind kind) {
    return switch (kind) {
      case RACE -> ReplicaProto.CellKind.CELL_KIND_RACE;
      case PROPOSAL -> ReplicaProto.CellKind.CELL_KIND_PROPOSAL;
      case REGISTER -> ReplicaProto.CellKind.CELL_KIND_REGISTER;
      case MEMORY -> ReplicaProto.CellKind.CELL_KIND_MEMORY;
    };
  }

  /**
   * Reads an exchange.
   *
   * @throws IllegalArgumentException if no correct client would send it
   */
  public static Exchange decode(ReplicaProto.Exchange message) {
    String name = checkName(message.getName());
    require(message.getStepsCount() <= MAX_STEPS, "an exchange has too many steps");
    List<Step> steps = new ArrayList<>(message.getStepsCount());
    int largeReads = 0;
    for (ReplicaProto.Step step : message.getStepsList()) {
      CellKind kind = decode(step.getKind());
      if (step.hasWrite()) {
        steps.add(new Step.Write(kind, checked(kind, decode(step.getWrite()))));
      } else {
        steps.add(new Step.Read(kind));
        largeReads += kind == CellKind.RACE ? 0 : 1;
      }
    }
    require(largeReads <= 1, "an exchange reads more values than a reply can hold");
    return new Exchange(name, steps);
  }

  public static Reply decode(ReplicaProto.Reply message) {
    List<Cell> cells = new ArrayList<>(message.getCellsCount());
    for (ReplicaProto.Cell cell : message.getCellsList()) {
      cells.add(decode(cell));
    }
    return new Reply(cells, message.getFloor());
  }

  public static Cell decode(ReplicaProto.Cell cell) {
    Ticket ticket = new Ticket(cell.getRound(), cell.getParticipant(), cell.getSerial());
    return new Cell(new Stamp(ticket, cell.getLap()), cell.getValue().toByteArray());
  }

  public static CellKind decode(ReplicaProto.CellKind kind) {
    return switch (kind) {
      case CELL_KIND_RACE -> CellKind.RACE;
      case CELL_KIND_PROPOSAL -> CellKind.PROPOSAL;
      case CELL_KIND_REGISTER -> CellKind.REGISTER;
      case CELL_KIND_MEMORY -> CellKind.MEMORY;
      case CELL_KIND_UNSPECIFIED, UNRECOGNIZED ->
          throw new IllegalArgumentException("a step names no known kind of cell");
    };
  }

  public static String checkName(String name) {
    require(!name.isEmpty(), "the name is empty");
    return Limits.checkText("name", name, Limits.MAX_CELL_NAME_BYTES);
  }

  private static Cell checked(CellKind kind, Cell cell) {
    long round = cell.ticket().round();
    require(round > 0 && round <= Ticket.MAX_ROUND, "a round is outside 1..2^62");
    require(cell.ticket().serial() >= 0 && cell.stamp().lap() >= 0, "a stamp is out of range");
    int limit = kind == CellKind.PROPOSAL ? Limits.MAX_MARKED_CELL_BYTES : Limits.MAX_CELL_BYTES;
    require(cell.value().length <= limit, "a cell's value is too large");
    require(kind != CellKind.RACE || cell.value().length == 0, "a race cell has a value");
    return cell;
  }

  public static void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new IllegalArgumentException(otherwise);
    }
  }
}
