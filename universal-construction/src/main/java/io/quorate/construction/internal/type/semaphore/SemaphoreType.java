package io.quorate.construction.internal.type.semaphore;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.object.LeaseNotHeld;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.object.UnreadableState;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The operations on a {@link SemaphoreState}. Each answers the line after it. None reads a clock: a
 * lease ends only when somebody who has timed it says so.
 */
public final class SemaphoreType {
  public static final int MAX_WAITERS = 1024;

  static final String LOCK = "lock";
  static final String SEMAPHORE = "semaphore";
  public static final String ELECTION = "election";

  private SemaphoreType() {}

  public static boolean isSemaphoreType(String type) {
    return type.equals(LOCK) || type.equals(SEMAPHORE) || type.equals(ELECTION);
  }

  public static Operation<SemaphoreState> read(String type) {
    return Operation.reading(state -> decode(state, type));
  }

  /**
   * Renews the claim if it is there, and otherwise adds it if there is room.
   *
   * @param waits whether it takes a place behind the holders
   */
  public static Operation<SemaphoreState> join(
      LeaseSpec spec, long id, long watcherId, long nonce, boolean waits) {
    return (state, version) -> {
      SemaphoreState semaphore = decode(state, spec.type());
      if (state.isAbsent()) {
        semaphore =
            new SemaphoreState(spec.type(), spec.permits(), List.of(), false, state.version());
      } else if (semaphore.permits() != spec.permits()) {
        throw new IllegalArgumentException(
            "the semaphore is in use with "
                + semaphore.permits()
                + " permits, not "
                + spec.permits());
      }
      LeaseEntry known = semaphore.find(id);
      if (known != null) {
        if (known.leaseMillis() != spec.leaseMillis()) {
          throw new IllegalArgumentException("that lease id is in use with another lease length");
        }
        return renewed(semaphore, known.renewed(nonce, watcherId), version);
      }
      if (semaphore.entries().size() >= semaphore.permits() + (waits ? MAX_WAITERS : 0)) {
        return Transition.to(state, semaphore);
      }
      List<LeaseEntry> entries = new ArrayList<>(semaphore.entries());
      entries.add(new LeaseEntry(id, spec.leaseMillis(), nonce, watcherId, 0, spec.value()));
      return changedTo(semaphore.with(entries, false, version));
    };
  }

  /** Renews a claim that has held without a break since it got this token. */
  public static Operation<SemaphoreState> renew(long id, long token, long nonce) {
    return (state, version) -> {
      SemaphoreState semaphore = decode(state, LOCK, SEMAPHORE, ELECTION);
      LeaseEntry entry = semaphore.find(id);
      if (entry == null || !entry.holds() || entry.token() != token) {
        throw notHeld();
      }
      return renewed(semaphore, entry.renewed(nonce, entry.watcherId()), version);
    };
  }

  /** Removes a holder or a waiter. This one update is the whole hand-over. */
  public static Operation<SemaphoreState> leave(long id) {
    return (state, version) -> {
      SemaphoreState semaphore = decode(state, LOCK, SEMAPHORE, ELECTION);
      List<LeaseEntry> entries = new ArrayList<>(semaphore.entries());
      if (!entries.removeIf(entry -> entry.id() == id)) {
        throw notHeld();
      }
      return changedTo(semaphore.with(entries, false, version));
    };
  }

  /** Removes the claims that still have these beats, which are given by id. */
  public static Operation<SemaphoreState> expire(String type, Map<Long, Long> nonces) {
    return (state, version) -> {
      SemaphoreState semaphore = decode(state, type);
      List<LeaseEntry> entries = new ArrayList<>(semaphore.entries());
      return entries.removeIf(entry -> Objects.equals(nonces.get(entry.id()), entry.renewalNonce()))
          ? changedTo(semaphore.with(entries, false, version))
          : Transition.to(state, semaphore);
    };
  }

  private static Transition<ObjectState, SemaphoreState> renewed(
      SemaphoreState semaphore, LeaseEntry entry, long version) {
    List<LeaseEntry> entries = new ArrayList<>(semaphore.entries());
    entries.set(semaphore.indexOf(entry.id()), entry);
    return changedTo(semaphore.with(entries, entry.holds(), version));
  }

  private static Transition<ObjectState, SemaphoreState> changedTo(SemaphoreState next) {
    return Transition.to(next.toState(), next);
  }

  /** Reads a state that has to be absent, or of one of these types. */
  public static SemaphoreState decode(ObjectState state, String... types) {
    if (!List.of(types).contains(state.type())) {
      state.existsAs(types[0]);
    }
    SemaphoreState semaphore = SemaphoreState.of(state);
    if (semaphore == null) {
      throw UnreadableState.ofType(state.type());
    }
    return semaphore;
  }

  private static LeaseNotHeld notHeld() {
    return new LeaseNotHeld(
        "is not held under this lease: it ran out, was released, or never began");
  }
}
