package io.quorate.bench.paxos;

import static com.google.common.base.Preconditions.checkArgument;

import io.quorate.bench.paxos.wire.Command;
import io.quorate.bench.paxos.wire.Submission;
import io.quorate.bench.paxos.wire.Verb;
import io.quorate.bench.paxos.wire.Writes;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.cell.Limits;

/** Checks what clients send, because every member must be able to apply whatever enters the log. */
final class SubmissionValidator {
  /** Leaves room in a message for what wraps a slot. */
  private static final int MAX_WRITES_BYTES = WireCodec.MAX_MESSAGE_BYTES - (64 << 10);

  private SubmissionValidator() {}

  static boolean isRead(Command command) {
    return command.getVerb() == Verb.VERB_GET || command.getVerb() == Verb.VERB_TOTAL;
  }

  /**
   * Throws {@link IllegalArgumentException} if the submission is malformed.
   *
   * @param client the id of the client that has used the stream so far, or zero
   */
  static void check(Submission submission, long client) {
    Writes writes = submission.getWrites();
    checkArgument(writes.getClient() != 0, "the client has no id");
    checkArgument(client == 0 || client == writes.getClient(), "a stream is for one client");
    checkArgument(writes.getSettled() >= 0, "ids are not negative");
    checkArgument(writes.getSerializedSize() <= MAX_WRITES_BYTES, "the writes are too large");
    for (Command write : writes.getCommandsList()) {
      Verb verb = write.getVerb();
      checkArgument(
          verb == Verb.VERB_PUT || verb == Verb.VERB_COMPARE_AND_SET || verb == Verb.VERB_ADD,
          "a write has the wrong verb");
      checkArgument(write.getValue().size() <= Limits.MAX_VALUE_BYTES, "a value is too large");
      checkCommand(write, writes.getSettled());
    }
    for (Command read : submission.getReadsList()) {
      checkArgument(isRead(read), "a read has the wrong verb");
      checkCommand(read, writes.getSettled());
    }
  }

  private static void checkCommand(Command command, long settled) {
    checkArgument(!command.getKey().isEmpty(), "a key is empty");
    checkArgument(command.getKey().size() <= Limits.MAX_NAME_BYTES, "a key is too large");
    checkArgument(
        command.getId() >= settled && command.getId() - settled < ClientSessions.WINDOW,
        "an id is outside the client's window");
  }
}
