package io.quorate.construction.internal.pipelined;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.help.HelpAnswer;
import io.quorate.construction.internal.help.HelpRequest;
import io.quorate.construction.internal.object.ExpiryAndFencing;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.object.RemoteCommand;
import io.quorate.construction.internal.type.CommandCodec;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The calls of a batch that go to a helper in one request, and the two ways to their results. The
 * reads among them are not sent. They get their results where they stand, when the commands are
 * replayed.
 *
 * @param commands the encoded commands of those calls that are not reads
 */
record CommandBatch(List<Invocation<?>> invocations, List<byte[]> commands, boolean needsBytes) {

  /**
   * Takes as many of the calls as fit into a request. Each has to be a read or a remote command.
   */
  static CommandBatch firstOf(List<Invocation<?>> open) {
    List<byte[]> commands = new ArrayList<>(open.size());
    boolean needsBytes = false;
    int bytes = 0;
    int taken = 0;
    while (taken < open.size()
        && commands.size() < HelpRequest.MAX_COMMANDS
        && bytes < HelpRequest.TARGET_BYTES) {
      Operation<?> operation = open.get(taken++).operation();
      if (operation.isReadOnly()) {
        needsBytes = true;
      } else {
        RemoteCommand<?> command = requireNonNull(operation.asRemoteCommand());
        byte[] encoded = CommandCodec.encode(command);
        commands.add(encoded);
        bytes += encoded.length;
        needsBytes |= command.needsBytes();
      }
    }
    return new CommandBatch(open.subList(0, taken), commands, needsBytes);
  }

  void markSent() {
    for (Invocation<?> invocation : invocations) {
      if (!invocation.operation().isReadOnly()) {
        invocation.call().markSent();
      }
    }
  }

  /** Does again what {@link HelpedOperation} did, on the state that it found. */
  BatchResult replay(HelpRequest.Apply request, HelpAnswer.Done done) {
    List<BatchResult.CallResult<?>> calls = new ArrayList<>(invocations.size());
    ObjectState state = done.state();
    int left = done.commands();
    for (Invocation<?> invocation : invocations) {
      if (!invocation.operation().isReadOnly() && left-- == 0) {
        break;
      }
      ObjectState after = BatchResult.apply(invocation, state, request.leastVersion(), calls);
      state = !after.differsFrom(state) ? state : ExpiryAndFencing.expire(after, request.clock());
    }
    return new BatchResult(done.state(), state, calls, List.of());
  }

  /** The results of the commands that a receipt stands for. The other calls have had no effect. */
  BatchResult recover(HelpRequest.Apply request, Receipt receipt, ObjectState later) {
    List<BatchResult.CallResult<?>> calls = new ArrayList<>();
    long left = receipt.serial() - request.id().number() + 1;
    long note = receipt.note();
    for (Invocation<?> invocation : invocations) {
      if (left > 0 && !invocation.operation().isReadOnly()) {
        left--;
        calls.add(
            recover(invocation, new RemoteCommand.Applied(note, receipt.version() - left, later)));
        note = requireNonNull(invocation.operation().asRemoteCommand()).nextNote(note);
      }
    }
    return new BatchResult(later, later, calls, List.of());
  }

  private static <R extends @Nullable Object> BatchResult.CallResult<R> recover(
      Invocation<R> invocation, RemoteCommand.Applied applied) {
    return new BatchResult.CallResult<>(
        invocation.call(), Outcome.of(() -> invocation.operation().recover(applied)), true);
  }
}
