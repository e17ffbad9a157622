package io.quorate.server.internal.rpc;

import io.grpc.Context;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerMethodDefinition;
import io.quorate.client.PermissionDeniedException;
import io.quorate.client.internal.quorum.Text;
import io.quorate.server.internal.replica.Grants;
import io.quorate.server.internal.replica.Right;
import java.util.Locale;

/** Who makes the call whose handler is running. */
final class Access {
  private static final Context.Key<Grants> CURRENT =
      Context.keyWithDefault("quorate-grants", (right, prefix) -> false);

  private Access() {}

  /** Outside a handler nobody has any right, so keep the result for later checks. */
  static Grants current() {
    return CURRENT.get();
  }

  /** The present context, for a caller with these rights. */
  static Context as(Grants grants) {
    return Context.current().withValue(CURRENT, grants);
  }

  /** Throws unless the caller has the right on the name, or on all names with this prefix. */
  static void require(Right right, String name) {
    if (!current().allows(right, name)) {
      throw new PermissionDeniedException(
          "no right to " + right.name().toLowerCase(Locale.ROOT) + " " + Text.quote(name));
    }
  }

  /** Vouches that the method's handler checks rights. The {@link Gate} denies any other. */
  static <Q, A> ServerMethodDefinition<Q, A> checked(ServerMethodDefinition<Q, A> method) {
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
