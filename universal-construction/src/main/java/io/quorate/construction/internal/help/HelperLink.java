package io.quorate.construction.internal.help;

import io.quorate.construction.internal.loop.Cancellable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** All that a participant sees of the helper nodes. It belongs to the loop. */
public interface HelperLink {
  /** For a store that has no helper, and for a client that is not to use one. */
  HelperLink NONE = name -> null;

  /** One node that helps. */
  interface Endpoint {
    /**
     * Sends the request. The callback runs once, on the loop and never within this call, at the
     * latest when the helper is taken for dead. Cancelling does not keep it from being applied.
     */
    Cancellable send(HelpRequest request, Consumer<HelpAnswer> then);

    /** Hears that the caller will never again look for receipts of calls under this one. */
    void onSettled(CallId lowestOpen);

    /**
     * Whether its way to the other nodes is so short that calls are better sent to it even if
     * nobody contends.
     */
    boolean isNear();

    /** A round below which no object that is created now can start, or 0. */
    long floor();

    /** About how long it takes to answer, if nothing has to wait. */
    long roundTripNanos();
  }

  /** The node that helps with this name at present, or null if none does. */
  @Nullable Endpoint helperFor(String name);
}
