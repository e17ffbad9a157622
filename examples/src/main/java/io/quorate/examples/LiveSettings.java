package io.quorate.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.KeyValue;
import io.quorate.client.Versioned;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** Settings that are read from memory, and that follow the keys under a watched prefix. */
public final class LiveSettings implements KeyValue.Listener {
  private final Map<String, String> values = new ConcurrentHashMap<>();
  private final CompletableFuture<Void> loaded = new CompletableFuture<>();
  private volatile boolean current;

  /** Completes when the settings that existed at the start have arrived. */
  public CompletableFuture<Void> loaded() {
    return loaded;
  }

  /** Answers during an outage too, with what was last heard. */
  public String get(String key, String otherwise) {
    return values.getOrDefault(key, otherwise);
  }

  /** Whether changes are arriving, as a health check may want to know. */
  public boolean isCurrent() {
    return current;
  }

  /**
   * Follows the settings until the client is closed, and returns when the present ones are here.
   */
  public static LiveSettings follow(KeyValue kv, String prefix) {
    LiveSettings settings = new LiveSettings();
    kv.watchPrefix(prefix, settings);
    settings.loaded().orTimeout(30, SECONDS).join();
    return settings;
  }

  @Override
  public void onChange(String key, Optional<Versioned> value) {
    value.ifPresentOrElse(
        found -> values.put(key, new String(found.value(), UTF_8)), () -> values.remove(key));
  }

  @Override
  public void onCurrent() {
    current = true;
    loaded.complete(null);
  }

  @Override
  public void onCutOff(String reason) {
    current = false;
  }

  @Override
  public void onFailure(RuntimeException failure) {
    current = false;
    loaded.completeExceptionally(failure);
  }
}
