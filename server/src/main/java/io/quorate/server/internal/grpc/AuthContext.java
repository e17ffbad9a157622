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

/** Who makes the call whose handler is running. */
public final class AuthContext {
  private static final Context.Key<Authorizer> CURRENT =
      Context.keyWithDefault("quorate-grants", (permission, prefix) -> false);

  private AuthContext() {}

  /** Outside a handler nobody has any right, so keep the result for later checks. */
  static Authorizer current() {
    return CURRENT.get();
  }

  /** The present context, for a caller with these rights. */
  static Context with(Authorizer authorizer) {
    return Context.current().withValue(CURRENT, authorizer);
  }

  /** Throws unless the caller has the right on the name, or on all names with this prefix. */
  public static void require(Permission permission, String name) {
    if (!current().allows(permission, name)) {
      throw new PermissionDeniedException(
          "no right to " + permission.name().toLowerCase(Locale.ROOT) + " " + Strings.quote(name));
    }
  }

  /**
   * Vouches that the method's handler checks rights. The {@link AuthInterceptor} denies any other.
   */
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
