package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Result;
import io.quorate.client.KeyValue;
import io.quorate.client.Versioned;
import java.util.Optional;

/** Turns a {@link Result} into what the client's caller gets, for each kind of command. */
final class ResultDecoder {
  private ResultDecoder() {}

  static Optional<Versioned> toVersioned(Result result) {
    return result.getNumber() == 0
        ? Optional.empty()
        : Optional.of(new Versioned(result.getValue().toByteArray(), result.getNumber()));
  }

  static KeyValue.CasResult toCasResult(Result result) {
    return new KeyValue.CasResult(isDone(result), result.getNumber());
  }

  static long toTotal(Result result) {
    if (!isDone(result)) {
      throw new ArithmeticException("counter overflow: the total stays " + result.getNumber());
    }
    return result.getNumber();
  }

  private static boolean isDone(Result result) {
    return result.getStatus() == Result.Status.STATUS_DONE;
  }
}
