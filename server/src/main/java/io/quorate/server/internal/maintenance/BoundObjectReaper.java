package io.quorate.server.internal.maintenance;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ExpiryAndFencing.GuardedWrite;
import io.quorate.construction.internal.object.LeaseBinding;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.pipelined.ProposalCodec;
import io.quorate.construction.internal.type.ObjectTypes;
import io.quorate.construction.internal.type.value.ValueCommands;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.Replica;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Deletes the objects that are bound to a lease, once that lease has ended.
 *
 * <p>The node's own copy of the lease only says when to look. A grant counts as ended when a
 * linearizable read has not found it, and that is final, since no token is granted twice. Each
 * deletion checks that its object is still bound to that grant.
 */
final class BoundObjectReaper {
  private static final long MAX_BYTES = 32 << 20;

  /**
   * A node may miss the end of a lease, so it reads one of which it has heard nothing for so long.
   */
  private static final long QUIET_MICROS = 5_000_000;

  /** The node's own copy lacks a grant that a majority still has, so its end may be on its way. */
  private static final long RECHECK_MICROS = 200_000;

  private static final long MICROS_PER_RANK = 150_000;

  /** The bound objects on this node that belong to one grant. */
  private static final class Grant {
    final Set<String> objects = new LinkedHashSet<>();
    boolean ended;

    /** Whether there was no room for some, which a scan of the disk has to find. */
    boolean overflowed;
  }

  private final BackgroundCalls calls;
  private final MaintenanceDelays delays;
  private final LongConsumer scanBy;
  private final BoundedDelayQueue checks;
  private final BoundedDelayQueue deletions;

  /** By the name of the lease, and then by token. Invariant: no grant is without objects. */
  private final Map<String, Map<Long, Grant>> leases = new HashMap<>();

  private final Map<String, LeaseBinding> bindings = new HashMap<>();
  private long bytes;

  /**
   * Creates a reaper.
   *
   * @param scanBy has all stored objects shown again, by the given time on the loop's clock
   */
  BoundObjectReaper(BackgroundCalls calls, MaintenanceDelays delays, LongConsumer scanBy) {
    this.calls = calls;
    this.delays = delays;
    this.scanBy = scanBy;
    this.checks = new BoundedDelayQueue(calls.loop(), this::check, scanBy);
    this.deletions = new BoundedDelayQueue(calls.loop(), this::delete, scanBy);
  }

  void stop() {
    leases.clear();
    bindings.clear();
    bytes = 0;
    checks.clear();
    deletions.clear();
  }

  /** Hears of an object on this node's disk. Returns false if there is no room to track it. */
  boolean onObject(String name, @Nullable LeaseBinding binding) {
    LeaseBinding known = bindings.isEmpty() ? null : bindings.get(name);
    if (known != null && !known.equals(binding)) {
      untrack(name, known);
    }
    if (binding == null) {
      return true;
    }
    Grant grant = grantOf(binding);
    if (!binding.equals(known)) {
      if (bytes + weightOf(name, binding) > MAX_BYTES) {
        if (grant != null) {
          grant.overflowed = true;
        }
        return grant != null;
      }
      grant = track(name, binding);
    }
    if (requireNonNull(grant).ended) {
      deleteSoon(name);
    } else if (grant.objects.size() == 1 && !binding.equals(known)) {
      checks.put(binding.name(), 0); // The write may have landed after the end of its lease.
    } else if (!checks.contains(binding.name())) {
      checks.put(binding.name(), QUIET_MICROS);
    }
    return true;
  }

  /** Hears that a proposal was stored, which matters if its object has granted a tracked lease. */
  void onStored(String name, Cell proposal) {
    if (!leases.isEmpty() && leases.containsKey(name)) {
      checks.put(name, hasAllGrants(name, proposal) ? QUIET_MICROS : 0);
    }
  }

  private void check(String lease, Runnable then) {
    // A read can vouch only for the grants that were known before it began. A later one may not
    // have existed yet when the read took effect.
    Map<Long, Grant> grants = new LinkedHashMap<>(leases.getOrDefault(lease, Map.of()));
    calls.run(
        lease,
        Command.READ_STATE,
        outcome -> {
          outcome.match(state -> endMissing(grants, state), failure -> {});
          if (leases.containsKey(lease) && !checks.contains(lease)) {
            boolean quiet =
                outcome.fold(
                    state -> hasAllGrants(lease, ownCopyOf(lease)), Outcome.Failure::isPermanent);
            checks.put(lease, quiet ? QUIET_MICROS : RECHECK_MICROS);
          }
          then.run();
        });
  }

  private void endMissing(Map<Long, Grant> grants, ObjectState committed) {
    grants.forEach(
        (token, grant) -> {
          if (!grant.ended && !ObjectTypes.of(committed).isGranted(committed, token)) {
            grant.ended = true;
            grant.objects.forEach(this::deleteSoon);
            if (grant.overflowed) {
              scanBy.accept(calls.loop().nanoTime());
            }
          }
        });
  }

  private void deleteSoon(String name) {
    if (!deletions.contains(name)) {
      deletions.put(name, delays.rankFor(name) * MICROS_PER_RANK);
    }
  }

  private void delete(String name, Runnable then) {
    LeaseBinding binding = bindings.get(name);
    if (binding == null || !requireNonNull(grantOf(binding)).ended) {
      then.run();
      return;
    }
    calls.run(
        name,
        new GuardedWrite(0, new ValueCommands.DeleteIfBound(binding)),
        outcome -> {
          // If the node's own copy is still bound, it is outdated, or is a write that has yet to be
          // committed. So the object stays tracked until something else is stored in its place.
          if (binding.equals(bindings.get(name)) && !deletions.contains(name)) {
            boolean settled = outcome.fold(result -> true, Outcome.Failure::isPermanent);
            deletions.put(name, settled ? QUIET_MICROS : RECHECK_MICROS);
          }
          then.run();
        });
  }

  private boolean hasAllGrants(String lease, Cell proposal) {
    ObjectState state = ProposalCodec.stateOf(proposal);
    return leases.getOrDefault(lease, Map.of()).entrySet().stream()
        .allMatch(
            grant ->
                grant.getValue().ended
                    || (state != null && ObjectTypes.of(state).isGranted(state, grant.getKey())));
  }

  private Cell ownCopyOf(String lease) {
    Replica replica = delays.status().replica();
    return replica == null ? Cell.EMPTY : replica.peek(new CellKey(CellKind.PROPOSAL, lease));
  }

  private @Nullable Grant grantOf(LeaseBinding binding) {
    return leases.getOrDefault(binding.name(), Map.of()).get(binding.token());
  }

  private Grant track(String name, LeaseBinding binding) {
    Grant grant =
        leases
            .computeIfAbsent(binding.name(), lease -> new LinkedHashMap<>())
            .computeIfAbsent(binding.token(), token -> new Grant());
    grant.objects.add(name);
    bindings.put(name, binding);
    bytes += weightOf(name, binding);
    return grant;
  }

  private void untrack(String name, LeaseBinding binding) {
    bindings.remove(name);
    deletions.remove(name);
    bytes -= weightOf(name, binding);
    Map<Long, Grant> grants = requireNonNull(leases.get(binding.name()));
    Grant grant = requireNonNull(grants.get(binding.token()));
    grant.objects.remove(name);
    if (grant.objects.isEmpty()) {
      grants.remove(binding.token());
      if (grant.overflowed) {
        scanBy.accept(calls.loop().nanoTime());
      }
    }
    if (grants.isEmpty()) {
      leases.remove(binding.name());
      checks.remove(binding.name());
    }
  }

  private static long weightOf(String name, LeaseBinding binding) {
    return 256 + 2L * (name.length() + binding.name().length());
  }
}
