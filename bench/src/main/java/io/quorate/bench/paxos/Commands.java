package io.quorate.bench.paxos;

import com.google.protobuf.ByteString;
import io.quorate.bench.paxos.wire.Command;
import io.quorate.bench.paxos.wire.Verb;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.ObjectNames;

/**
 * Builds the commands that a client submits. {@link Submitter} assigns their ids later. Keys and
 * values have the same size limits as Quorate's.
 */
final class Commands {
  private Commands() {}

  static Command.Builder get(String key) {
    return command(Verb.VERB_GET, key);
  }

  static Command.Builder put(String key, byte[] value) {
    return command(Verb.VERB_PUT, key)
        .setValue(ByteString.copyFrom(Limits.checkValue("value", value)));
  }

  static Command.Builder compareAndSet(String key, long expectedVersion, byte[] value) {
    return put(key, value).setVerb(Verb.VERB_COMPARE_AND_SET).setNumber(expectedVersion);
  }

  static Command.Builder add(String counter, long amount) {
    return command(amount == 0 ? Verb.VERB_TOTAL : Verb.VERB_ADD, counter).setNumber(amount);
  }

  private static Command.Builder command(Verb verb, String key) {
    return Command.newBuilder()
        .setVerb(verb)
        .setKey(ByteString.copyFromUtf8(ObjectNames.checkName(key)));
  }
}
