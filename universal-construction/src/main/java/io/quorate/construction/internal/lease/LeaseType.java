package io.quorate.construction.internal.lease;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.types.NotHeld;
import io.quorate.construction.internal.types.Operation;
import io.quorate.construction.internal.types.Spoilt;
import io.quorate.construction.internal.types.State;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The operations on a {@link Line}. Each answers the line after it. None reads a clock: a lease
 * ends only when somebody who has timed it says so.
 */
public final class LeaseType {
  public static final int MAX_WAITERS = 1024;

  static final String LOCK = "lock";
  static final String SEMAPHORE = "semaphore";
  public static final String ELECTION = "election";

  private LeaseType() {}

  public static boolean covers(String type) {
    return type.equals(LOCK) || type.equals(SEMAPHORE) || type.equals(ELECTION);
  }

  public static Operation<Line> read(String type) {
    return Operation.reading(state -> lineOf(state, type));
  }

  /**
   * Renews the claim if it is there, and otherwise adds it if there is room.
   *
   * @param waits whether it takes a place behind the holders
   */
  public static Operation<Line> join(Terms terms, long id, long bell, long nonce, boolean waits) {
    return (state, version) -> {
      Line line = lineOf(state, terms.type());
      if (state.isAbsent()) {
        line = new Line(terms.type(), terms.permits(), List.of(), false, state.version());
      } else if (line.permits() != terms.permits()) {
        throw new IllegalArgumentException(
            "the semaphore is in use with " + line.permits() + " permits, not " + terms.permits());
      }
      Claim known = line.find(id);
      if (known != null) {
        if (known.leaseMillis() != terms.leaseMillis()) {
          throw new IllegalArgumentException("that lease id is in use with another lease length");
        }
        return renewed(line, known.renewed(nonce, bell), version);
      }
      if (line.claims().size() >= line.permits() + (waits ? MAX_WAITERS : 0)) {
        return Transition.to(state, line);
      }
      List<Claim> claims = new ArrayList<>(line.claims());
      claims.add(new Claim(id, terms.leaseMillis(), nonce, bell, 0, terms.value()));
      return changedTo(line.with(claims, false, version));
    };
  }

  /** Renews a claim that has held without a break since it got this token. */
  public static Operation<Line> renew(long id, long token, long nonce) {
    return (state, version) -> {
      Line line = lineOf(state, LOCK, SEMAPHORE, ELECTION);
      Claim claim = line.find(id);
      if (claim == null || !claim.holds() || claim.token() != token) {
        throw notHeld();
      }
      return renewed(line, claim.renewed(nonce, claim.bell()), version);
    };
  }

  /** Removes a holder or a waiter. This one update is the whole hand-over. */
  public static Operation<Line> leave(long id) {
    return (state, version) -> {
      Line line = lineOf(state, LOCK, SEMAPHORE, ELECTION);
      List<Claim> claims = new ArrayList<>(line.claims());
      if (!claims.removeIf(claim -> claim.id() == id)) {
        throw notHeld();
      }
      return changedTo(line.with(claims, false, version));
    };
  }

  /** Removes the claims that still have these beats, which are given by id. */
  static Operation<Line> expire(String type, Map<Long, Long> beats) {
    return (state, version) -> {
      Line line = lineOf(state, type);
      List<Claim> claims = new ArrayList<>(line.claims());
      return claims.removeIf(claim -> Objects.equals(beats.get(claim.id()), claim.beat()))
          ? changedTo(line.with(claims, false, version))
          : Transition.to(state, line);
    };
  }

  private static Transition<State, Line> renewed(Line line, Claim claim, long version) {
    List<Claim> claims = new ArrayList<>(line.claims());
    claims.set(line.placeOf(claim.id()), claim);
    return changedTo(line.with(claims, claim.holds(), version));
  }

  private static Transition<State, Line> changedTo(Line next) {
    return Transition.to(next.toState(), next);
  }

  /** Reads a state that has to be absent, or of one of these types. */
  public static Line lineOf(State state, String... types) {
    if (!List.of(types).contains(state.type())) {
      state.existsAs(types[0]);
    }
    Line line = Line.of(state);
    if (line == null) {
      throw Spoilt.unreadable(state.type());
    }
    return line;
  }

  private static NotHeld notHeld() {
    return new NotHeld("is not held under this lease: it ran out, was released, or never began");
  }
}
