package io.quorate.checker.internal.listappend;

import static io.quorate.checker.internal.listappend.DependencyKind.READ_WRITE;
import static io.quorate.checker.internal.listappend.DependencyKind.REAL_TIME;
import static io.quorate.checker.internal.listappend.DependencyKind.WRITE_READ;
import static io.quorate.checker.internal.listappend.DependencyKind.WRITE_WRITE;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The fact that one transaction must come before another.
 *
 * @param order that of the key which proves it, or null if real time does
 */
record Dependency(
    RecordedTransaction from,
    RecordedTransaction to,
    DependencyKind kind,
    @Nullable VersionOrder order) {
  /**
   * Returns one dependency that can stand for this one and the next. Only a repeated kind or a
   * write-write dependency is ever dropped, so the name of a cycle stays the same.
   */
  Optional<Dependency> joinedWith(Dependency next) {
    if (order == null) {
      return next.kind == REAL_TIME
          ? Optional.of(new Dependency(from, next.to, REAL_TIME, null))
          : Optional.empty();
    }
    boolean joins =
        (kind == WRITE_WRITE && (next.kind == WRITE_WRITE || next.kind == WRITE_READ))
            || (kind == READ_WRITE && next.kind == WRITE_WRITE);
    if (!joins || !order.equals(next.order)) {
      return Optional.empty();
    }
    // The two need not add up if the appends of the transaction between them are not adjacent.
    return Optional.of(new Dependency(from, next.to, kind == WRITE_WRITE ? next.kind : kind, order))
        .filter(order::proves);
  }

  String explain(String fromName, String toName) {
    return order == null
        ? fromName + " ended before " + toName + " began"
        : order.explain(this, fromName, toName);
  }
}
