package io.quorate.client.internal.quorum;

import io.quorate.client.internal.wire.Address;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import java.util.List;

/**
 * Opens streams to replicas. Nothing here blocks or throws, and any message may be lost. Every
 * method and every event runs on the loop, and no event fires from within a method.
 */
public interface Transport {
  Link open(Address address, Listener listener);

  /** One stream. */
  interface Link {
    /** Whether a message would go out, rather than pile up. */
    boolean isReady();

    void send(ReplicaRequest request);

    /** No event follows. */
    void close();
  }

  /** The events of one stream. */
  interface Listener {
    void onResponse(ReplicaResponse response);

    void onReady();

    /**
     * The host has been looked up. It has this IP address, which the stream uses, and these others.
     */
    default void onResolved(String ip, List<String> others) {}

    /** The last event. */
    void onBroken(String why);

    /** The last event, if the node does not accept this client's credentials. */
    default void onRefused(String why) {
      onBroken(why);
    }
  }
}
