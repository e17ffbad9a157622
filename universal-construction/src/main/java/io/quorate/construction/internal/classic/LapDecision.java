package io.quorate.construction.internal.classic;

import static io.quorate.primitives.RegisterCodecs.LONG;
import static io.quorate.primitives.RegisterCodecs.pair;

import io.quorate.primitives.Codec;
import io.quorate.primitives.RegisterCodecs;

/**
 * What one lap decides: the paper's pair (p, s'), and the slot of the next lap. A process proposes
 * at most once in a lap, so the lap and the proposer together identify one call.
 *
 * @param exit the position that a process publishes when it leaves this lap: this lap, and the slot
 *     of the next
 */
record LapDecision<S>(RacingPosition exit, long proposer, S state) {
  private record Header(RacingPosition exit, long proposer) {}

  static <S> Codec<LapDecision<S>> codec(Codec<S> states) {
    return pair(
        pair(RacingPosition.CODEC, Header::exit, LONG, Header::proposer, Header::new),
        (LapDecision<S> decision) -> new Header(decision.exit, decision.proposer),
        typed(states),
        LapDecision::state,
        (header, state) -> new LapDecision<>(header.exit, header.proposer, state));
  }

  /** Stores the type's name before the state, so that no state is decoded as another type. */
  private static <S> Codec<S> typed(Codec<S> states) {
    Codec<String> type =
        RegisterCodecs.mapped(
            RegisterCodecs.STRING, own -> own, stored -> requireType(stored, states.type()));
    return pair(type, state -> states.type(), states, state -> state, (t, state) -> state);
  }

  private static String requireType(String stored, String expected) {
    if (!stored.equals(expected)) {
      throw new IllegalArgumentException("the object holds " + stored + ", not " + expected);
    }
    return stored;
  }
}
