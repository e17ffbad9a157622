package io.quorate.server.internal.rpc;

import com.google.common.hash.HashCode;
import io.grpc.Context;
import io.grpc.Contexts;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.health.v1.HealthGrpc;
import io.quorate.client.internal.security.Token;
import io.quorate.proto.internal.ReplicaGrpc;
import io.quorate.server.internal.replica.Grants;
import io.quorate.server.internal.security.Rights;
import io.quorate.server.internal.security.TokenList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Finds out who makes each call, before any of its requests is read. It belongs to the loop. */
final class Gate implements ServerInterceptor {
  private static final Status NO_TOKEN =
      Status.UNAUTHENTICATED.withDescription("the node needs a bearer token, and got none");
  private static final Status UNKNOWN_TOKEN =
      Status.UNAUTHENTICATED.withDescription("the token is unknown, or was revoked");
  private static final Status FEWER_RIGHTS =
      Status.UNAVAILABLE.withDescription("the token has lost rights; call again");
  private static final Status UNCHECKED =
      Status.PERMISSION_DENIED.withDescription(
          "this method does not check rights, so it is closed");

  private record Admitted(HashCode digest, Rights rights) {}

  private final @Nullable Supplier<TokenList> tokens;
  private final Set<String> forTokens = new HashSet<>();
  private final Map<Revocable<?, ?>, Admitted> streams = new HashMap<>();

  /** With no tokens, every caller has every right. */
  Gate(@Nullable Supplier<TokenList> tokens, List<ServerServiceDefinition> services) {
    this.tokens = tokens;
    forTokens.add(ReplicaGrpc.getExchangesMethod().getFullMethodName()); // Checks each request.
    forTokens.add(ReplicaGrpc.getDescribeMethod().getFullMethodName()); // Tells the members.
    forTokens.add("grpc.reflection.v1.ServerReflection/ServerReflectionInfo");
    forTokens.add("grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo");
    services.stream()
        .flatMap(service -> service.getMethods().stream())
        .filter(Access::isChecked)
        .forEach(method -> forTokens.add(method.getMethodDescriptor().getFullMethodName()));
  }

  @Override
  public <Q, A> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> handler) {
    Supplier<TokenList> list = tokens;
    if (list == null) {
      return Contexts.interceptCall(Access.as(Grants.ALL), call, headers, handler);
    }
    MethodDescriptor<Q, A> method = call.getMethodDescriptor();
    if (HealthGrpc.SERVICE_NAME.equals(method.getServiceName())) {
      return handler.startCall(call, headers); // Load balancers have no token.
    }
    HashCode digest = TokenList.digestOf(headers.get(Token.HEADER));
    if (digest == null) {
      return refuse(call, NO_TOKEN);
    }
    Rights rights = list.get().rightsOf(digest);
    if (rights.isEmpty()) {
      return refuse(call, UNKNOWN_TOKEN);
    } else if (!forTokens.contains(method.getFullMethodName())) {
      return refuse(call, UNCHECKED);
    }
    Context context = Access.as((right, name) -> list.get().rightsOf(digest).has(right, name));
    if (method.getType() == MethodDescriptor.MethodType.UNARY) {
      return Contexts.interceptCall(context, call, headers, handler);
    }
    Revocable<Q, A> stream = new Revocable<>(call, streams::remove);
    ServerCall.Listener<Q> listener =
        stream.guard(Contexts.interceptCall(context, stream, headers, handler));
    streams.put(stream, new Admitted(digest, rights));
    return listener;
  }

  /** Ends the streams whose tokens have lost a right. An idle one would otherwise never learn. */
  void review() {
    if (tokens == null) {
      return;
    }
    TokenList list = tokens.get();
    Map.copyOf(streams)
        .forEach(
            (stream, admitted) -> {
              Rights now = list.rightsOf(admitted.digest());
              if (now.includes(admitted.rights())) {
                streams.replace(stream, new Admitted(admitted.digest(), now));
              } else {
                stream.revoke(now.isEmpty() ? UNKNOWN_TOKEN : FEWER_RIGHTS, new Metadata());
              }
            });
  }

  private static <Q> ServerCall.Listener<Q> refuse(ServerCall<Q, ?> call, Status status) {
    Statuses.refuse(call, status);
    return new ServerCall.Listener<>() {};
  }
}
