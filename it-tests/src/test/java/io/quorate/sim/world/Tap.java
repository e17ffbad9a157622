package io.quorate.sim.world;

import com.google.protobuf.MessageLite;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import java.util.List;

/** Sees each message as it is sent, and says what travels in its place. */
public interface Tap {
  Tap NONE = new Tap() {};

  /** Sees a message on its way. */
  interface Observer<M> {
    void see(String from, String to, M message);
  }

  /** Says whether a message is lost. */
  interface Loss<M> {
    boolean strikes(String from, String to, M message);
  }

  /** Gives the messages that travel in the place of one. */
  interface Forgery<M> {
    List<M> of(String from, String to, M message);
  }

  static Tap seeingRequests(Observer<ReplicaRequest> observer) {
    return forgingRequests(passing(observer));
  }

  static Tap seeingResponses(Observer<ReplicaResponse> observer) {
    return forgingResponses(passing(observer));
  }

  static Tap seeing(Observer<MessageLite> observer) {
    return of(passing(observer::see), passing(observer::see));
  }

  static Tap losingRequests(Loss<ReplicaRequest> loss) {
    return forgingRequests(dropping(loss));
  }

  static Tap losingResponses(Loss<ReplicaResponse> loss) {
    return forgingResponses(dropping(loss));
  }

  static Tap forgingRequests(Forgery<ReplicaRequest> forgery) {
    return of(forgery, (from, to, response) -> List.of(response));
  }

  static Tap forgingResponses(Forgery<ReplicaResponse> forgery) {
    return of((from, to, request) -> List.of(request), forgery);
  }

  default List<ReplicaRequest> request(String from, String to, ReplicaRequest request) {
    return List.of(request);
  }

  /** Sees replies only, and not a node's descriptions of itself. */
  default List<ReplicaResponse> response(String from, String to, ReplicaResponse response) {
    return List.of(response);
  }

  private static Tap of(Forgery<ReplicaRequest> requests, Forgery<ReplicaResponse> responses) {
    return new Tap() {
      @Override
      public List<ReplicaRequest> request(String from, String to, ReplicaRequest request) {
        return requests.of(from, to, request);
      }

      @Override
      public List<ReplicaResponse> response(String from, String to, ReplicaResponse response) {
        return responses.of(from, to, response);
      }
    };
  }

  private static <M> Forgery<M> passing(Observer<M> observer) {
    return (from, to, message) -> {
      observer.see(from, to, message);
      return List.of(message);
    };
  }

  private static <M> Forgery<M> dropping(Loss<M> loss) {
    return (from, to, message) -> loss.strikes(from, to, message) ? List.of() : List.of(message);
  }
}
