package io.quorate.construction.internal.pipelined;

import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.types.Operation;
import org.jspecify.annotations.Nullable;

/** A call, and the operation that it asks for. */
record Invocation<R extends @Nullable Object>(Call<R> call, Operation<R> operation) {}
