package io.quorate.bench.paxos;

import com.google.protobuf.ByteString;
import io.quorate.bench.paxos.wire.Command;
import io.quorate.bench.paxos.wire.Verb;

/** The name of a value or of a counter. The two have separate name spaces. */
record ItemName(boolean isCounter, ByteString key) {
  static ItemName of(Command command) {
    Verb verb = command.getVerb();
    return new ItemName(verb == Verb.VERB_TOTAL || verb == Verb.VERB_ADD, command.getKey());
  }
}
