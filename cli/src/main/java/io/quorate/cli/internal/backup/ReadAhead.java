package io.quorate.cli.internal.backup;

import io.quorate.client.internal.admin.AdminClient;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ObjectState;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/** Reads names in order, a few at a time. Each may turn out to hold a megabyte. */
final class ReadAhead<R> {
  private static final int DEPTH = 16;

  record Found<R>(String name, R value) {}

  private final RetryingAdminClient admin;
  private final Iterator<String> names;
  private final BiFunction<AdminClient, String, CompletableFuture<R>> read;
  private final Deque<Found<Supplier<R>>> started = new ArrayDeque<>();

  ReadAhead(
      RetryingAdminClient admin,
      Iterator<String> names,
      BiFunction<AdminClient, String, CompletableFuture<R>> read) {
    this.admin = admin;
    this.names = names;
    this.read = read;
  }

  static ReadAhead<ObjectState> ofStates(RetryingAdminClient admin, Iterator<String> names) {
    return new ReadAhead<>(
        admin, names, (cluster, name) -> cluster.invoke(name, Command.READ_STATE));
  }

  boolean hasNext() {
    while (started.size() < DEPTH && names.hasNext()) {
      String name = names.next();
      started.add(new Found<>(name, admin.start(cluster -> read.apply(cluster, name))));
    }
    return !started.isEmpty();
  }

  Found<R> next() {
    Found<Supplier<R>> next = started.remove();
    return new Found<>(next.name(), next.value().get());
  }
}
