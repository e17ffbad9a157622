package io.quorate.cli.internal.backup;

import io.quorate.client.internal.Contents;
import io.quorate.construction.internal.types.Operation;
import io.quorate.construction.internal.types.State;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;

/** Reads names in order, a few at a time. Each may turn out to hold a megabyte. */
final class ReadAhead<R> {
  private static final int DEPTH = 16;

  record Found<R>(String name, R value) {}

  private final Remote remote;
  private final Iterator<String> names;
  private final BiFunction<Contents, String, CompletableFuture<R>> read;
  private final Deque<Found<Remote.Pending<R>>> started = new ArrayDeque<>();

  ReadAhead(
      Remote remote,
      Iterator<String> names,
      BiFunction<Contents, String, CompletableFuture<R>> read) {
    this.remote = remote;
    this.names = names;
    this.read = read;
  }

  static ReadAhead<State> ofStates(Remote remote, Iterator<String> names) {
    return new ReadAhead<>(
        remote, names, (cluster, name) -> cluster.invoke(name, Operation.reading(state -> state)));
  }

  boolean hasNext() {
    while (started.size() < DEPTH && names.hasNext()) {
      String name = names.next();
      started.add(new Found<>(name, remote.start(cluster -> read.apply(cluster, name))));
    }
    return !started.isEmpty();
  }

  Found<R> next() {
    Found<Remote.Pending<R>> next = started.remove();
    return new Found<>(next.name(), next.value().get());
  }
}
