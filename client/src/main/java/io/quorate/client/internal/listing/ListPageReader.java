package io.quorate.client.internal.listing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.quorate.client.KeyValue;
import io.quorate.client.Versioned;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.quorum.NamePage;
import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.wire.Strings;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.type.ObjectTypes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Fills one page of a listing. A scan of a majority only finds candidates: it names every committed
 * key, but may also name deleted and uncommitted ones. So each name is then read as in a get.
 */
public final class ListPageReader {
  private static final Logger LOG = LoggerFactory.getLogger(ListPageReader.class);

  /** With one more key and value, a page still fits gRPC's default of 4 MiB. */
  public static final int PAGE_BYTES = 2 << 20;

  private final EventLoop loop;
  private final ReplicaSetClient replicas;
  private final Participant participant;
  private final Function<ObjectState, Versioned> toVersioned;
  private final String prefix;
  private final int limit;
  private final PendingCall<KeyValue.Page> call;
  private final long halfTime;
  private final List<KeyValue.Entry> entries = new ArrayList<>();
  private long bytes;
  private int scanSize;

  public ListPageReader(
      ClientContext context,
      Function<ObjectState, Versioned> toVersioned,
      String prefix,
      int limit,
      PendingCall<KeyValue.Page> call) {
    this.loop = context.loop();
    this.replicas = context.replicas();
    this.participant = context.participant();
    this.toVersioned = toVersioned;
    this.prefix = prefix;
    this.limit = Math.min(limit, WireCodec.MAX_SCAN_NAMES);
    this.call = call;
    this.halfTime = call.deadline() - (call.deadline() - loop.nanoTime()) / 2;
    this.scanSize = this.limit;
  }

  /** Looks for keys after the given name, and goes on until the page is complete. */
  public void scan(String after) {
    call.onCancel(
        replicas.scan(
            CellKind.PROPOSAL, prefix, after, scanSize, this::readAll, call::abortDenied));
    scanSize = Math.min(2 * scanSize, WireCodec.MAX_SCAN_NAMES);
  }

  private void readAll(NamePage found) {
    if (found.names().isEmpty()) {
      finish(Optional.empty());
      return;
    }
    List<PendingCall<?>> reads = new ArrayList<>();
    Map<String, Optional<Versioned>> values = new HashMap<>();
    call.onCancel(() -> reads.forEach(read -> read.abort("the listing has ended")));
    for (String name : found.names()) {
      Consumer<Optional<Versioned>> collect =
          value -> {
            values.put(name, value);
            if (values.size() == found.names().size()) {
              fill(found, values);
            }
          };
      PendingCall<ObjectState> read =
          new PendingCall<>(
              call.deadline(),
              outcome ->
                  outcome.match(
                      state -> collect.accept(valueOf(state)),
                      failure -> onFailure(name, failure, collect)));
      reads.add(read);
      participant.submit(name, Command.READ_STATE, read);
    }
  }

  private Optional<Versioned> valueOf(ObjectState state) {
    return ObjectTypes.of(state).isKey() ? Optional.of(toVersioned.apply(state)) : Optional.empty();
  }

  private void onFailure(
      String name, Outcome.Failure<?> failure, Consumer<Optional<Versioned>> collect) {
    switch (failure.kind()) {
      // A read can at most have committed the key's expiry, which is no effect of the listing.
      case NOT_APPLIED, UNKNOWN -> call.abort(Strings.quote(name) + ": " + failure.reason());
      case DENIED -> call.abortDenied(failure.reason());
      case THROWN -> {
        // One faulty writer must not be able to hide everybody's keys.
        LOG.warn("A listing leaves out {}: {}", Strings.quote(name), failure.reason());
        collect.accept(Optional.empty());
      }
    }
  }

  private void fill(NamePage found, Map<String, Optional<Versioned>> values) {
    String last = "";
    for (String name : found.names()) {
      Optional<Versioned> value = requireNonNull(values.get(name));
      if (value.isPresent()) {
        if (isFull()) {
          finishFull();
          return;
        }
        entries.add(new KeyValue.Entry(name, value.get()));
        bytes += name.getBytes(UTF_8).length + value.get().value().length;
      }
      last = name;
    }
    if (!found.more()) {
      finish(Optional.empty());
    } else if (isFull()) {
      finishFull();
    } else if (loop.nanoTime() - halfTime > 0) {
      // A long run of deleted keys yields a short page, rather than a call that can never finish.
      finish(Optional.of(last));
    } else {
      scan(last);
    }
  }

  private boolean isFull() {
    return entries.size() == limit || bytes >= PAGE_BYTES;
  }

  private void finishFull() {
    finish(Optional.of(entries.get(entries.size() - 1).key()));
  }

  private void finish(Optional<String> next) {
    call.succeed(new KeyValue.Page(List.copyOf(entries), next));
  }
}
