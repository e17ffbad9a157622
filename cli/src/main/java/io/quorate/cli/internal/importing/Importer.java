package io.quorate.cli.internal.importing;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.PermissionDeniedException;
import io.quorate.client.UnavailableException;
import io.quorate.client.WrongTypeException;
import io.quorate.client.internal.store.ClusterAccess;
import io.quorate.construction.internal.object.ExpiryAndFencing.GuardedWrite;
import io.quorate.construction.internal.object.Lifetime;
import io.quorate.construction.internal.type.value.ValueCommands;
import java.io.IOException;
import java.io.Reader;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes the entries of one file, many at a time. Writes are awaited in the file's order, so all
 * entries before the one that an error names have been written.
 */
public final class Importer {
  private static final int MAX_WRITES_IN_FLIGHT = 512;
  private static final int MAX_BYTES_IN_FLIGHT = 4 << 20;

  /** The numbers of entries that were written, and of those that were left out. */
  public record Summary(long written, long expired, long leased) {}

  private record PendingWrite(
      EntryReader.Position position, int bytes, CompletableFuture<?> result) {}

  private final ClusterAccess access;
  private final String source;
  private final LongConsumer progress;

  /** By name, and oldest first. */
  private final Map<String, PendingWrite> inFlight = new LinkedHashMap<>();

  private long bytesInFlight;
  private long written;
  private long expired;
  private long leased;

  /** Errors call the file by the name {@code source}. */
  public Importer(ClusterAccess access, String source, LongConsumer progress) {
    this.access = access;
    this.source = source;
    this.progress = progress;
  }

  /** Stops at the first entry that is bad, or that cannot be written. */
  public Summary importAll(Reader text) throws IOException {
    EntryReader reader = new EntryReader(text);
    try {
      reader.readAll(entry -> write(entry, reader.position()));
    } catch (JsonProcessingException e) {
      throw badEntry(reader.position(), "this is not JSON: " + JsonErrors.reasonOf(e), e);
    } catch (IOException | IllegalArgumentException e) {
      throw badEntry(reader.position(), String.valueOf(e.getMessage()), e);
    }
    awaitAll();
    return new Summary(written, expired, leased);
  }

  private void write(ImportEntry entry, EntryReader.Position position) {
    if (entry.leased()) {
      leased++;
      return;
    }
    if (entry.expiresAt() != 0
        && entry.expiresAt() <= ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now())) {
      expired++;
      return;
    }
    // Two writes of one name that were in flight together could take effect in either order.
    while (inFlight.containsKey(entry.name())
        || inFlight.size() >= MAX_WRITES_IN_FLIGHT
        || bytesInFlight >= MAX_BYTES_IN_FLIGHT) {
      awaitOldest();
    }
    int bytes = entry.state().length;
    var put =
        new ValueCommands.Put(
            entry.type(),
            ValueCommands.ANY_VERSION,
            entry.state(),
            Lifetime.until(entry.expiresAt()));
    CompletableFuture<?> result = access.invokeAsync(entry.name(), bytes, new GuardedWrite(0, put));
    inFlight.put(entry.name(), new PendingWrite(position, bytes, result));
    bytesInFlight += bytes;
  }

  private void awaitAll() {
    while (!inFlight.isEmpty()) {
      awaitOldest();
    }
  }

  private void awaitOldest() {
    PendingWrite oldest = requireNonNull(inFlight.remove(inFlight.keySet().iterator().next()));
    bytesInFlight -= oldest.bytes();
    Throwable failure = failureOf(oldest);
    if (failure != null) {
      throw failedWrite(oldest.position(), failure);
    }
    progress.accept(++written);
  }

  /** A write before the bad entry may yet fail, and that failure then comes first. */
  private IllegalArgumentException badEntry(
      EntryReader.Position position, String reason, Exception cause) {
    awaitAll();
    return new IllegalArgumentException(describe(position, reason) + ", and none after it.", cause);
  }

  private RuntimeException failedWrite(EntryReader.Position position, Throwable failure) {
    // The later writes end first, so that none takes effect after the command has given its answer.
    List<Optional<Throwable>> later =
        inFlight.values().stream().map(write -> Optional.ofNullable(failureOf(write))).toList();
    boolean nothingWritten =
        written == 0
            && later.stream().allMatch(end -> end.orElse(null) instanceof UnavailableException);
    String message =
        describe(position, String.valueOf(failure.getMessage()))
            + (nothingWritten
                ? ", and none after it."
                : ". Some after it may have been written too.");
    if (failure instanceof UnavailableException && nothingWritten) {
      return new UnavailableException(message);
    }
    if (failure instanceof UnavailableException || failure instanceof OutcomeUnknownException) {
      return new OutcomeUnknownException(message);
    }
    if (failure instanceof WrongTypeException) {
      return new WrongTypeException(message);
    }
    return failure instanceof PermissionDeniedException
        ? new PermissionDeniedException(message)
        : new CompletionException(failure);
  }

  private String describe(EntryReader.Position position, String reason) {
    return source + ", " + position + ": " + reason + "\nEntries written before it: " + written;
  }

  /** Waits for the write, which ends by its deadline. */
  private static @Nullable Throwable failureOf(PendingWrite write) {
    try {
      write.result().join();
      return null;
    } catch (CompletionException e) {
      return e.getCause();
    }
  }
}
