package io.quorate.client.internal.transaction;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.quorate.client.UnavailableException;
import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.transaction.TransactionBuffer.Write;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.type.transaction.TransactionCommand;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Runs a transaction's function until one run commits. A run may have seen names from different
 * instants, so even its exception is passed on only once its reads have been validated.
 */
public record TransactionRunner(CallExecutor executor, ClientContext context) {
  private static final int MAX_READ_MEBIBYTES = 64;

  /** A gateway runs many transactions at once, and its answer has to fit into a message anyway. */
  private static final int MAX_PREFETCHED_MEBIBYTES = 8;

  /**
   * The result of a transaction.
   *
   * @param version that of all names which it wrote, or 0 if it wrote none
   */
  public record Committed<R extends @Nullable Object>(R result, long version) {}

  /** One run of the function. It has no writes if it threw. */
  private record Run<R extends @Nullable Object>(
      Outcome<R> outcome, NavigableMap<String, Write> writes, long nanos) {
    Committed<R> resultAt(long version) {
      return new Committed<>(
          outcome.fold(
              result -> result, failure -> CallExecutor.rethrow(TransactionAttempts.NAME, failure)),
          version);
    }
  }

  /** Runs the function on the calling thread, which blocks for its reads and its commit. */
  public <R extends @Nullable Object> R run(Function<? super BufferedTransaction, R> function) {
    return run(
        new TransactionAttempts(executor, context, MAX_READ_MEBIBYTES),
        requireNonNull(function, "function"));
  }

  /** Runs the function on a thread of its own. */
  public <R extends @Nullable Object> CompletableFuture<R> runAsync(
      Function<? super BufferedTransaction, R> function) {
    requireNonNull(function, "function");
    TransactionAttempts attempts = new TransactionAttempts(executor, context, MAX_READ_MEBIBYTES);
    return executor.asyncBlocking(() -> run(attempts, function));
  }

  /**
   * Runs a function that uses only the given names and prefixes. Those are read first, so it never
   * blocks, and needs no thread.
   *
   * @param names those that it reads. It may put others without reading them.
   */
  public <R extends @Nullable Object> CompletableFuture<Committed<R>> runPrefetched(
      Set<String> names, Set<String> prefixes, Function<? super BufferedTransaction, R> function) {
    names.forEach(ObjectNames::checkName);
    var attempts = new TransactionAttempts(executor, context, MAX_PREFETCHED_MEBIBYTES);
    attempts.reads().checkRoomFor(names.size());
    CompletableFuture<Committed<R>> result = new CompletableFuture<>();
    new PrefetchedAttempts<>(attempts, names, prefixes, function, result).start();
    return result;
  }

  private <R extends @Nullable Object> R run(
      TransactionAttempts attempts, Function<? super BufferedTransaction, R> function) {
    TransactionBuffer.Reader reader =
        new TransactionBuffer.Reader() {
          @Override
          public void read(List<String> names) {
            attempts.executor().sync(attempts.readRequest(names, List.of()));
          }

          @Override
          public void scan(String prefix) {
            if (attempts.hasNamesToPin()) {
              read(List.of());
            }
            attempts.executor().sync(attempts.scanRequest(prefix));
          }
        };
    Set<String> committed = Set.of();
    try {
      while (true) {
        Run<R> run = runOnce(attempts, reader, function);
        long version = commit(attempts, reader, run);
        if (version != TransactionCommand.CONFLICT) {
          committed = run.writes().keySet();
          return run.resultAt(version).result();
        }
        attempts.onConflict(run.writes().keySet());
      }
    } finally {
      attempts.end(committed);
    }
  }

  private static long commit(
      TransactionAttempts attempts, TransactionBuffer.Reader reader, Run<?> run) {
    try {
      if (attempts.hasNamesToPin() && !run.writes().isEmpty()) {
        reader.read(List.of());
      }
      return attempts.needsNoCommit(run.writes())
          ? 0
          : attempts.executor().sync(attempts.commitRequest(run.writes(), run.nanos()));
    } catch (UnavailableException e) {
      throw attempts.explain(e);
    }
  }

  private static <R extends @Nullable Object> Run<R> runOnce(
      TransactionAttempts attempts,
      TransactionBuffer.Reader reader,
      Function<? super BufferedTransaction, R> function) {
    ClientContext context = attempts.context();
    TransactionBuffer buffer = new TransactionBuffer(context, attempts.reads(), reader);
    long start = context.loop().nanoTime();
    Outcome<R> outcome = Outcome.of(() -> function.apply(new BufferedTransaction(buffer)));
    NavigableMap<String, Write> writes = buffer.close();
    return new Run<>(
        outcome,
        outcome.isSuccess() ? writes : Collections.emptyNavigableMap(),
        context.loop().nanoTime() - start);
  }

  /** The same loop as {@link #run}, as a chain of futures. */
  private record PrefetchedAttempts<R extends @Nullable Object>(
      TransactionAttempts attempts,
      Set<String> names,
      Set<String> prefixes,
      Function<? super BufferedTransaction, R> function,
      CompletableFuture<Committed<R>> result)
      implements TransactionBuffer.Reader {
    void start() {
      CompletableFuture<Boolean> reads =
          names.isEmpty() && !attempts.hasNamesToPin()
              ? CompletableFuture.completedFuture(true)
              : attempts.executor().async(attempts.readRequest(List.of(), names));
      for (String prefix : prefixes) {
        reads = reads.thenCompose(read -> attempts.executor().async(attempts.scanRequest(prefix)));
      }
      var unused =
          reads
              .thenCompose(read -> commit(runOnce(attempts, this, function)))
              .exceptionally(
                  failure -> {
                    attempts.end(Set.of());
                    Throwable cause = requireNonNullElse(failure.getCause(), failure);
                    return result.completeExceptionally(
                        cause instanceof RuntimeException e ? attempts.explain(e) : cause);
                  });
    }

    private CompletableFuture<Boolean> commit(Run<R> run) {
      CompletableFuture<Long> committed =
          attempts.needsNoCommit(run.writes())
              ? CompletableFuture.completedFuture(0L)
              : attempts.executor().async(attempts.commitRequest(run.writes(), run.nanos()));
      return committed.thenApply(
          version -> {
            if (version == TransactionCommand.CONFLICT) {
              attempts.onConflict(run.writes().keySet());
              start();
              return false;
            }
            attempts.end(run.writes().keySet());
            return result.complete(run.resultAt(version));
          });
    }

    @Override
    public void read(List<String> unread) {
      throw names.containsAll(unread)
          ? attempts.reads().tooLarge()
          : new IllegalStateException("the transaction did not announce all that it reads");
    }

    @Override
    public void scan(String prefix) {
      throw new IllegalStateException("the transaction did not announce that it lists " + prefix);
    }
  }
}
