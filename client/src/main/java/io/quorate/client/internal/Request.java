package io.quorate.client.internal;

import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.pipelined.Meters.Kind;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A call that is ready to start.
 *
 * @param kind what it is measured as
 * @param name what it is about, for messages
 * @param bytes the size of its arguments
 * @param start runs on the loop
 */
record Request<R extends @Nullable Object>(
    Kind kind, String name, int bytes, Consumer<Call<R>> start) {
  Request(String name, int bytes, Consumer<Call<R>> start) {
    this(Kind.OTHER, name, bytes, start);
  }
}
