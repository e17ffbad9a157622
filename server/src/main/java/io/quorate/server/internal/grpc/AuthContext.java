package io.quorate.server.internal.grpc;

import io.grpc.Context;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerMethodDefinition;
import io.quorate.client.PermissionDeniedException;
import io.quorate.client.internal.wire.Strings;
import io.quorate.server.internal.security.Authorizer;
import io.quorate.server.internal.security.Permission;
import java.util.Locale;

/** Carries the caller's permissions to the handler of a call, in gRPC's context. */
public final class AuthContext {
  private static final Context.Key<Authorizer> CURRENT =
      Context.keyWithDefault("quorate-grants", (permission, prefix) -> false);

  private AuthContext() {}

  /**
   * The caller's permissions. Outside a handler there are none, so keep the result for later
   * checks.
   */
  static Authorizer current() {
    return CURRENT.get();
  }

  /** The present context, for a caller with these permissions. */
  static Context with(Authorizer authorizer) {
    return Context.current().withValue(CURRENT, authorizer);
  }

  /** Throws unless the caller has the permission on the name, or on all names with this prefix. */
  public static void require(Permission permission, String name) {
    if (!current().allows(permission, name)) {
      throw new PermissionDeniedException(
          "no right to " + permission.name().toLowerCase(Locale.ROOT) + " " + Strings.quote(name));
    }
  }

  /** Marks a method whose handler checks permissions. {@link AuthInterceptor} denies any other. */
  public static <Q, A> ServerMethodDefinition<Q, A> checked(ServerMethodDefinition<Q, A> method) {
    return method.withServerCallHandler(new Checked<>(method.getServerCallHandler()));
  }

  static boolean isChecked(ServerMethodDefinition<?, ?> method) {
    return method.getServerCallHandler() instanceof Checked;
  }

  private record Checked<Q, A>(ServerCallHandler<Q, A> handler) implements ServerCallHandler<Q, A> {
    @Override
    public ServerCall.Listener<Q> startCall(ServerCall<Q, A> call, Metadata headers) {
      return handler.startCall(call, headers);
    }
  }
}
