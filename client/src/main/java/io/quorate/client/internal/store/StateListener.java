package io.quorate.client.internal.store;

import io.quorate.construction.internal.object.ObjectState;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * A user's listener, whatever its type of value.
 *
 * @param onChange gets the state, or nothing if the object is gone
 */
public record StateListener(
    BiConsumer<String, Optional<ObjectState>> onChange,
    Runnable onCurrent,
    Consumer<String> onCutOff,
    Consumer<RuntimeException> onFailure) {}
