package io.quorate.sim;

import io.quorate.client.KeyValue;
import io.quorate.client.Versioned;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** A watch listener that records its events, and the state that they add up to. */
class RecordingListener implements KeyValue.Listener {
  final Map<String, Versioned> view = new TreeMap<>();
  private final List<String> events = new ArrayList<>();

  /** The events since the last call. */
  List<String> takeEvents() {
    List<String> taken = List.copyOf(events);
    events.clear();
    return taken;
  }

  boolean hasEvents() {
    return !events.isEmpty();
  }

  @Override
  public void onChange(String key, Optional<Versioned> value) {
    view.compute(key, (same, old) -> value.orElse(null));
    events.add(key + "=" + Scenario.text(value));
  }

  @Override
  public void onCurrent() {
    events.add("current");
  }

  @Override
  public void onCutOff(String reason) {
    events.add("cut off");
  }

  @Override
  public void onFailure(RuntimeException failure) {
    events.add(failure.getClass().getSimpleName() + ": " + failure.getMessage());
  }
}
