package io.quorate.construction.internal.type.semaphore;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.LeaseNotHeld;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.RemoteCommand;
import java.util.ArrayList;
import java.util.List;

/**
 * The commands on a lock, a semaphore or an election. Each answers the state after it. None reads a
 * clock: a lease ends only when somebody who has timed it says so.
 */
public sealed interface SemaphoreCommand extends RemoteCommand<SemaphoreState> {
  /** A later state serves as well, since callers only look for their own entries in it. */
  @Override
  default SemaphoreState recover(Applied applied) {
    SemaphoreState later = SemaphoreState.of(applied.later());
    return later != null ? later : SemaphoreState.absent(applied.later().version());
  }

  /**
   * Waiters are served in order anyway, and a holder that yielded would keep all of them waiting.
   */
  @Override
  default boolean yieldsToRivals() {
    return false;
  }

  record Read(String type) implements SemaphoreCommand, Command.Query<SemaphoreState> {
    @Override
    public SemaphoreState query(ObjectState state) {
      return SemaphoreState.decode(state, List.of(type));
    }
  }

  /**
   * Renews the entry if it is there, and otherwise adds it if there is room.
   *
   * @param waits whether it takes a place behind the holders
   */
  record Join(LeaseSpec spec, long id, long watcherId, long nonce, boolean waits)
      implements SemaphoreCommand {
    @Override
    public boolean isConditional() {
      return !waits;
    }

    @Override
    public Transition<ObjectState, SemaphoreState> apply(ObjectState state, long version) {
      SemaphoreState semaphore = SemaphoreState.decode(state, List.of(spec.type()));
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
        return changeTo(semaphore.withRenewed(known.renewed(nonce, watcherId), version));
      }
      if (semaphore.entries().size()
          >= semaphore.permits() + (waits ? SemaphoreType.MAX_WAITERS : 0)) {
        return Transition.to(state, semaphore);
      }
      List<LeaseEntry> entries = new ArrayList<>(semaphore.entries());
      entries.add(new LeaseEntry(id, spec.leaseMillis(), nonce, watcherId, 0, spec.value()));
      return changeTo(semaphore.with(entries, false, version));
    }
  }

  /** Renews an entry that has held its permit without a break since it got this token. */
  record Renew(long id, long token, long nonce) implements SemaphoreCommand {
    @Override
    public Transition<ObjectState, SemaphoreState> apply(ObjectState state, long version) {
      SemaphoreState semaphore = SemaphoreState.decode(state, SemaphoreType.NAMES);
      LeaseEntry entry = semaphore.find(id);
      if (entry == null || !entry.holds() || entry.token() != token) {
        throw notHeld();
      }
      return changeTo(semaphore.withRenewed(entry.renewed(nonce, entry.watcherId()), version));
    }
  }

  /** Removes a holder or a waiter. The same update grants a freed permit to the next waiter. */
  record Leave(long id) implements SemaphoreCommand {
    @Override
    public Transition<ObjectState, SemaphoreState> apply(ObjectState state, long version) {
      SemaphoreState semaphore = SemaphoreState.decode(state, SemaphoreType.NAMES);
      List<LeaseEntry> entries = new ArrayList<>(semaphore.entries());
      if (!entries.removeIf(entry -> entry.belongsTo(id))) {
        throw notHeld();
      }
      return changeTo(semaphore.with(entries, false, version));
    }
  }

  private static Transition<ObjectState, SemaphoreState> changeTo(SemaphoreState next) {
    return Transition.to(next.toState(), next);
  }

  private static LeaseNotHeld notHeld() {
    return new LeaseNotHeld(
        "is not held under this lease: it ran out, was released, or never began");
  }
}
