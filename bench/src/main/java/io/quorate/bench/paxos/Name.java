package io.quorate.bench.paxos;

import com.google.protobuf.ByteString;
import io.quorate.bench.paxos.wire.Command;
import io.quorate.bench.paxos.wire.Verb;

/** What a command acts on. */
record Name(boolean isCounter, ByteString key) {
  static Name of(Command command) {
    Verb verb = command.getVerb();
    return new Name(verb == Verb.VERB_TOTAL || verb == Verb.VERB_ADD, command.getKey());
  }
}
