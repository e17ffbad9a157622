package io.quorate.client.internal.wire;

import com.google.protobuf.UnsafeByteOperations;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.help.CallId;
import io.quorate.construction.internal.help.HelpAnswer;
import io.quorate.construction.internal.help.HelpRequest;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.StateHeader;
import io.quorate.proto.internal.ReplicaProto.HelpCall;
import io.quorate.proto.internal.ReplicaProto.HelpResult;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Converts between a helper's requests and answers and their messages, and checks what comes in.
 */
public final class HelpCodec {
  /** A caller keeps at most about so many bytes of requests open at one helper. */
  public static final int WINDOW_BYTES = 4 << 20;

  /** What a request takes in memory, beside its message. */
  private static final int CALL_BYTES = 512;

  private static final int COMMAND_BYTES = 64;

  /**
   * No correct caller sends more, and a helper that passes it on can still fit it into a message.
   */
  private static final int MAX_CALL_BYTES = Limits.MAX_MARKED_CELL_BYTES;

  private HelpCodec() {}

  /** How much of the window a request takes. */
  public static int weightOf(HelpCall call) {
    return CALL_BYTES + COMMAND_BYTES * call.getCommandsCount() + call.getSerializedSize();
  }

  public static HelpCall encode(long id, HelpRequest request) {
    HelpCall.Builder call = HelpCall.newBuilder().setId(id).setName(request.name());
    if (request instanceof HelpRequest.Read read) {
      call.setKind(HelpCall.Kind.KIND_READ).setClock(read.clock());
    } else if (request instanceof HelpRequest.Apply apply) {
      call.setKind(HelpCall.Kind.KIND_APPLY).setClock(apply.clock());
      call.setCaller(apply.id().caller()).setNumber(apply.id().number());
      call.setRound(apply.lastRound()).setLeastVersion(apply.leastVersion());
      call.setTurn(apply.turn()).setNeedsBytes(apply.needsBytes());
      apply.commands().forEach(bytes -> call.addCommands(UnsafeByteOperations.unsafeWrap(bytes)));
    } else if (request instanceof HelpRequest.Turn turn) {
      call.setKind(HelpCall.Kind.KIND_TURN).setClock(turn.clock()).setTurnNanos(turn.nanos());
      call.setCaller(turn.id().caller()).setNumber(turn.id().number());
    } else {
      call.setKind(HelpCall.Kind.KIND_RESOLVE)
          .setRound(((HelpRequest.Resolve) request).afterRound());
    }
    return call.build();
  }

  /**
   * Reads a request, or returns null if this release cannot serve it. Numbers near the limit of
   * rounds are among those, since they would make the proposal fail for other callers too.
   *
   * @throws IllegalArgumentException if no correct client would send it
   */
  public static @Nullable HelpRequest decode(HelpCall call) {
    String name = WireCodec.checkName(call.getName());
    WireCodec.require(
        call.getCommandsCount() <= HelpRequest.MAX_COMMANDS, "a request holds too many commands");
    if (call.getSerializedSize() > MAX_CALL_BYTES
        || !isInRange(call.getClock())
        || !isInRange(call.getRound())
        || !isInRange(call.getLeastVersion())) {
      return null;
    }
    CallId id = new CallId(call.getCaller(), call.getNumber());
    return switch (call.getKind()) {
      case KIND_READ -> new HelpRequest.Read(name, call.getClock());
      case KIND_TURN -> new HelpRequest.Turn(name, call.getClock(), id, call.getTurnNanos());
      case KIND_APPLY ->
          new HelpRequest.Apply(
              name,
              call.getClock(),
              id,
              call.getRound(),
              call.getLeastVersion(),
              call.getTurn(),
              commandsOf(call),
              call.getNeedsBytes());
      case KIND_RESOLVE -> new HelpRequest.Resolve(name, call.getRound());
      case KIND_UNSPECIFIED, UNRECOGNIZED -> null;
    };
  }

  public static HelpResult encode(long id, HelpAnswer answer) {
    HelpResult.Builder result = HelpResult.newBuilder().setId(id);
    if (answer instanceof HelpAnswer.Done done) {
      result.setKind(HelpResult.Kind.KIND_DONE).setCommands(done.commands());
      result.setState(UnsafeByteOperations.unsafeWrap(StateHeader.encode(done.state())));
    } else if (answer instanceof HelpAnswer.Resolved resolved) {
      result
          .setKind(HelpResult.Kind.KIND_RESOLVED)
          .setProposal(WireCodec.encode(resolved.proposal()));
    } else if (answer instanceof HelpAnswer.Rejected rejected) {
      result
          .setKind(HelpResult.Kind.KIND_REJECTED)
          .setRound(rejected.round())
          .setVersion(rejected.version());
    } else {
      result.setKind(
          switch ((HelpAnswer.Failure) answer) {
            case DECLINED -> HelpResult.Kind.KIND_DECLINED;
            case ABANDONED -> HelpResult.Kind.KIND_ABANDONED;
            case LOST -> HelpResult.Kind.KIND_LOST;
          });
    }
    return result.build();
  }

  /** An answer that this release cannot read counts as abandoned, which claims nothing. */
  public static HelpAnswer decode(HelpResult result) {
    return switch (result.getKind()) {
      case KIND_DONE -> {
        ObjectState state = StateHeader.stateIn(result.getState().toByteArray());
        yield state == null
            ? HelpAnswer.Failure.ABANDONED
            : new HelpAnswer.Done(state, result.getCommands());
      }
      case KIND_RESOLVED -> new HelpAnswer.Resolved(WireCodec.decode(result.getProposal()));
      case KIND_REJECTED -> new HelpAnswer.Rejected(result.getRound(), result.getVersion());
      case KIND_DECLINED -> HelpAnswer.Failure.DECLINED;
      case KIND_LOST -> HelpAnswer.Failure.LOST;
      case KIND_ABANDONED, KIND_UNSPECIFIED, UNRECOGNIZED -> HelpAnswer.Failure.ABANDONED;
    };
  }

  private static List<byte[]> commandsOf(HelpCall call) {
    List<byte[]> commands = new ArrayList<>(call.getCommandsCount());
    call.getCommandsList().forEach(bytes -> commands.add(bytes.toByteArray()));
    return commands;
  }

  private static boolean isInRange(long micros) {
    return micros >= 0 && micros < Ticket.MAX_ROUND / 2;
  }
}
