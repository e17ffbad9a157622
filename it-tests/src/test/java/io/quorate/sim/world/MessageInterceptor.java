package io.quorate.sim.world;

import com.google.protobuf.MessageLite;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import java.util.List;

/**
 * Sees each message as it is sent, and says which messages travel in its place. Tests use it to
 * count, drop and rewrite messages.
 */
public interface MessageInterceptor {
  MessageInterceptor NONE = new MessageInterceptor() {};

  /** Sees a message on its way. */
  interface Observer<M> {
    void observe(String from, String to, M message);
  }

  /** Says whether a message is lost. */
  interface DropRule<M> {
    boolean drops(String from, String to, M message);
  }

  /** Gives the messages that travel in the place of one. */
  interface Rewriter<M> {
    List<M> of(String from, String to, M message);
  }

  static MessageInterceptor observingRequests(Observer<ReplicaRequest> observer) {
    return rewritingRequests(forwarding(observer));
  }

  static MessageInterceptor observingResponses(Observer<ReplicaResponse> observer) {
    return rewritingResponses(forwarding(observer));
  }

  static MessageInterceptor observing(Observer<MessageLite> observer) {
    return of(forwarding(observer::observe), forwarding(observer::observe));
  }

  static MessageInterceptor droppingRequests(DropRule<ReplicaRequest> rule) {
    return rewritingRequests(dropping(rule));
  }

  static MessageInterceptor droppingResponses(DropRule<ReplicaResponse> rule) {
    return rewritingResponses(dropping(rule));
  }

  static MessageInterceptor rewritingRequests(Rewriter<ReplicaRequest> rewriter) {
    return of(rewriter, (from, to, response) -> List.of(response));
  }

  static MessageInterceptor rewritingResponses(Rewriter<ReplicaResponse> rewriter) {
    return of((from, to, request) -> List.of(request), rewriter);
  }

  default List<ReplicaRequest> request(String from, String to, ReplicaRequest request) {
    return List.of(request);
  }

  /** Sees replies only. A node's descriptions of itself and its hints bypass this. */
  default List<ReplicaResponse> response(String from, String to, ReplicaResponse response) {
    return List.of(response);
  }

  private static MessageInterceptor of(
      Rewriter<ReplicaRequest> requests, Rewriter<ReplicaResponse> responses) {
    return new MessageInterceptor() {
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

  private static <M> Rewriter<M> forwarding(Observer<M> observer) {
    return (from, to, message) -> {
      observer.observe(from, to, message);
      return List.of(message);
    };
  }

  private static <M> Rewriter<M> dropping(DropRule<M> rule) {
    return (from, to, message) -> rule.drops(from, to, message) ? List.of() : List.of(message);
  }

  /** Gives the description of a node that travels in the place of its own. */
  default NodeInfo description(NodeInfo node) {
    return node;
  }
}
