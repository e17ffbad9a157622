package io.quorate.client.internal.security;

import static java.util.Objects.requireNonNull;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A value that is made from files, and made again when their text changes. Text is compared, since
 * neither times nor file events show that a symbolic link further up has been swapped.
 */
public final class ReloadingValue<T> implements Supplier<T> {
  private static final Logger LOG = LoggerFactory.getLogger(ReloadingValue.class);

  /** Makes the value from the files, or throws {@link IllegalArgumentException}. */
  public interface Parser<T> {
    T parse(Function<Path, SecretFile> files);
  }

  private final Parser<T> parser;
  private final Map<Path, SecretFile> seen = new LinkedHashMap<>();
  private volatile T value;
  private String unreadable = "";

  /**
   * Parses the files at once, and throws if they are bad. The files are those that the parser asks
   * for.
   */
  public ReloadingValue(Parser<T> parser) {
    this.parser = parser;
    this.value = parser.parse(path -> seen.computeIfAbsent(path, SecretFile::read));
  }

  /** The last good value. */
  @Override
  public T get() {
    return value;
  }

  /** Reads the files again, so do not call it on a loop. Returns whether there is a new value. */
  public synchronized boolean refresh() {
    List<SecretFile> now;
    try {
      now = seen.values().stream().map(ReloadingValue::again).toList();
      unreadable = "";
    } catch (IllegalArgumentException e) {
      String why = String.valueOf(e.getMessage());
      if (!why.equals(unreadable)) {
        unreadable = why;
        warn(e);
      }
      return false;
    }
    if (seen.values().containsAll(now)) {
      return false;
    }
    now.forEach(file -> seen.put(file.path(), file));
    try {
      value = parser.parse(path -> requireNonNull(seen.get(path)));
    } catch (IllegalArgumentException e) {
      warn(e);
      return false;
    }
    LOG.info("Reloaded {}", seen.keySet());
    return true;
  }

  /** A pipe, such as a shell's {@code <(command)}, gives its text only once. */
  private static SecretFile again(SecretFile before) {
    Path path = before.path();
    return Files.exists(path) && !Files.isRegularFile(path) ? before : SecretFile.read(path);
  }

  private static void warn(IllegalArgumentException e) {
    LOG.warn("Keeping what was loaded before, until this is mended: {}", e.getMessage());
  }
}
