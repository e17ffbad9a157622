package io.quorate.client.internal.transaction;

import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.listing.UnsettledReads;
import io.quorate.client.internal.quorum.StatePage;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.object.TypeFilter;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Reads all that is stored under a prefix, tombstones included, page by page. It runs on the loop.
 */
final class PrefixScan {
  private final ClientContext context;
  private final String prefix;
  private final boolean withBytes;
  private final Operation<ObjectState> read;
  private final PendingCall<?> call;

  /**
   * Prepares a scan, which fails the call if it cannot go on.
   *
   * @param read for the names whose states the scan itself cannot settle
   */
  PrefixScan(
      ClientContext context,
      String prefix,
      boolean withBytes,
      Operation<ObjectState> read,
      PendingCall<?> call) {
    this.context = context;
    this.prefix = prefix;
    this.withBytes = withBytes;
    this.read = read;
    this.call = call;
  }

  /** Whether a transaction has to know of this name. It can neither see nor write the others. */
  static boolean matters(String name) {
    return !ObjectNames.isReserved(name) && !ObjectNames.isSegment(name);
  }

  /**
   * Starts the scan.
   *
   * @param onPage answers whether to go on
   * @param then hears whether the scan came to the end
   */
  void start(String after, Predicate<StatePage> onPage, Consumer<Boolean> then) {
    Consumer<StatePage> onSettled =
        page -> {
          if (!onPage.test(page)) {
            then.accept(false);
          } else if (page.more()) {
            start(page.objects().get(page.objects().size() - 1).name(), onPage, then);
          } else {
            then.accept(true);
          }
        };
    call.onCancel(
        context
            .replicas()
            .scanStates(
                prefix,
                after,
                WireCodec.MAX_SCAN_NAMES,
                withBytes ? TypeFilter.ANY : null,
                page ->
                    UnsettledReads.complete(
                        context,
                        page,
                        read,
                        call,
                        (name, failure) -> ParallelSteps.fail(call, name, failure),
                        onSettled),
                why -> ParallelSteps.fail(call, prefix, new Outcome.Denied<>(why))));
  }
}
