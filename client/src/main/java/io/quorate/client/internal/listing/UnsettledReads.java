package io.quorate.client.internal.listing;

import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.quorum.StatePage;
import io.quorate.client.internal.wire.ScannedState;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Reads those objects of a scanned page whose state the scan could not settle: the majority
 * disagreed, somebody was about to write, or the object has expired.
 */
public final class UnsettledReads {
  private final StatePage page;
  private final PendingCall<?> call;
  private final BiConsumer<String, Outcome.Failure<?>> onUnreadable;
  private final Consumer<StatePage> then;
  private final List<ScannedState> objects;
  private final List<PendingCall<?>> reads = new ArrayList<>();
  private int ended;

  private UnsettledReads(
      StatePage page,
      PendingCall<?> call,
      BiConsumer<String, Outcome.Failure<?>> onUnreadable,
      Consumer<StatePage> then) {
    this.page = page;
    this.call = call;
    this.onUnreadable = onUnreadable;
    this.then = then;
    this.objects = new ArrayList<>(page.objects());
  }

  /**
   * Passes on the page with a committed state for each object that is readable. If a read fails,
   * the call is aborted instead.
   */
  public static void complete(
      ClientContext context,
      StatePage page,
      Operation<ObjectState> read,
      PendingCall<?> call,
      BiConsumer<String, Outcome.Failure<?>> onUnreadable,
      Consumer<StatePage> then) {
    new UnsettledReads(page, call, onUnreadable, then).start(context, read);
  }

  private void start(ClientContext context, Operation<ObjectState> operation) {
    long now = context.loop().wallMicros();
    for (int i = 0; i < objects.size(); i++) {
      ObjectState state = objects.get(i).state();
      if (state == null || state.hasExpired(now)) {
        int index = i;
        PendingCall<ObjectState> read =
            new PendingCall<>(call.deadline(), outcome -> onRead(index, outcome));
        reads.add(read);
        context.participant().submit(objects.get(i).name(), operation, read);
      }
    }
    if (reads.isEmpty()) {
      then.accept(page);
    } else {
      call.onCancel(() -> reads.forEach(read -> read.abort("the listing has ended")));
    }
  }

  private void onRead(int index, Outcome<ObjectState> outcome) {
    String name = objects.get(index).name();
    objects.set(index, new ScannedState(name, Stamp.ZERO, null, 0));
    outcome.match(
        state ->
            objects.set(index, new ScannedState(name, Stamp.ZERO, state, state.bytes().length)),
        failure -> {
          switch (failure.kind()) {
            // A read can at most have committed an expiry, which is no effect of the listing.
            case NOT_APPLIED, UNKNOWN -> call.abort(Strings.quote(name) + ": " + failure.reason());
            case DENIED -> call.abortDenied(failure.reason());
            case THROWN -> onUnreadable.accept(name, failure);
          }
        });
    if (++ended == reads.size() && !call.hasEnded()) {
      then.accept(new StatePage(objects, page.more(), page.purges()));
    }
  }
}
