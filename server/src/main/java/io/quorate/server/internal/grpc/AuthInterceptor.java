package io.quorate.server.internal.grpc;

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
import io.quorate.server.internal.security.Authorizer;
import io.quorate.server.internal.security.TokenList;
import io.quorate.server.internal.security.TokenPermissions;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Authenticates each call by its token, before any of its requests is read. It belongs to the loop.
 */
final class AuthInterceptor implements ServerInterceptor {
  private static final Status NO_TOKEN =
      Status.UNAUTHENTICATED.withDescription("the node needs a bearer token, and got none");
  private static final Status UNKNOWN_TOKEN =
      Status.UNAUTHENTICATED.withDescription("the token is unknown, or was revoked");
  private static final Status LOST_PERMISSIONS =
      Status.UNAVAILABLE.withDescription("the token has lost rights; call again");
  private static final Status UNCHECKED =
      Status.PERMISSION_DENIED.withDescription(
          "this method does not check rights, so it is closed");

  private record Authenticated(HashCode digest, TokenPermissions permissions) {}

  private final @Nullable Supplier<TokenList> tokens;
  private final Set<String> checkedMethods = new HashSet<>();
  private final Map<RevocableServerCall<?, ?>, Authenticated> streams = new HashMap<>();

  /** Without a token list, every caller may do everything. */
  AuthInterceptor(@Nullable Supplier<TokenList> tokens, List<ServerServiceDefinition> services) {
    this.tokens = tokens;
    // The first checks each request, and the second only tells the members.
    checkedMethods.add(ReplicaGrpc.getExchangesMethod().getFullMethodName());
    checkedMethods.add(ReplicaGrpc.getDescribeMethod().getFullMethodName());
    checkedMethods.add("grpc.reflection.v1.ServerReflection/ServerReflectionInfo");
    checkedMethods.add("grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo");
    services.stream()
        .flatMap(service -> service.getMethods().stream())
        .filter(AuthContext::isChecked)
        .forEach(method -> checkedMethods.add(method.getMethodDescriptor().getFullMethodName()));
  }

  @Override
  public <Q, A> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> handler) {
    Supplier<TokenList> list = tokens;
    if (list == null) {
      return Contexts.interceptCall(AuthContext.with(Authorizer.ALLOW_ALL), call, headers, handler);
    }
    MethodDescriptor<Q, A> method = call.getMethodDescriptor();
    if (HealthGrpc.SERVICE_NAME.equals(method.getServiceName())) {
      return handler.startCall(call, headers); // Load balancers have no token.
    }
    HashCode digest = TokenList.digestOf(headers.get(Token.HEADER));
    if (digest == null) {
      return refuse(call, NO_TOKEN);
    }
    TokenPermissions permissions = list.get().permissionsOf(digest);
    if (permissions.isEmpty()) {
      return refuse(call, UNKNOWN_TOKEN);
    } else if (!checkedMethods.contains(method.getFullMethodName())) {
      return refuse(call, UNCHECKED);
    }
    Context context =
        AuthContext.with(
            (permission, name) -> list.get().permissionsOf(digest).has(permission, name));
    if (method.getType() == MethodDescriptor.MethodType.UNARY) {
      return Contexts.interceptCall(context, call, headers, handler);
    }
    RevocableServerCall<Q, A> stream = new RevocableServerCall<>(call, streams::remove);
    ServerCall.Listener<Q> listener =
        stream.guard(Contexts.interceptCall(context, stream, headers, handler));
    streams.put(stream, new Authenticated(digest, permissions));
    return listener;
  }

  /**
   * Ends the streams whose tokens have lost a permission. An idle one would otherwise never notice.
   */
  void revokeStaleStreams() {
    if (tokens == null) {
      return;
    }
    TokenList list = tokens.get();
    for (var stream : Map.copyOf(streams).entrySet()) {
      HashCode digest = stream.getValue().digest();
      TokenPermissions now = list.permissionsOf(digest);
      if (now.includes(stream.getValue().permissions())) {
        streams.replace(stream.getKey(), new Authenticated(digest, now));
      } else {
        stream.getKey().revoke(now.isEmpty() ? UNKNOWN_TOKEN : LOST_PERMISSIONS, new Metadata());
      }
    }
  }

  private static <Q> ServerCall.Listener<Q> refuse(ServerCall<Q, ?> call, Status status) {
    call.close(status, StatusMapper.notAppliedTrailers());
    return new ServerCall.Listener<>() {};
  }
}
