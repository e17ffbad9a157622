package io.quorate.server.internal.http;

import io.grpc.ServerMethodDefinition;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.quorate.client.internal.grpc.AuthFailures;
import io.quorate.client.internal.wire.Strings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Decides from a request's head whether it is served, and by which call. */
final class Router {
  private final Map<String, ConnectMethod> methodsByPath = new HashMap<>();
  private final RawValues rawValues;
  private final BrowserGuard browsers;
  private final boolean needsTls;

  Router(List<ServerServiceDefinition> services, BrowserGuard browsers, boolean needsTls) {
    this.browsers = browsers;
    this.needsTls = needsTls;
    for (ServerServiceDefinition service : services) {
      for (ServerMethodDefinition<?, ?> method : service.getMethods()) {
        String name = method.getMethodDescriptor().getFullMethodName();
        methodsByPath.put("/" + name, ConnectMethod.of(method));
      }
    }
    this.rawValues = new RawValues(method -> find("/" + method.getFullMethodName()).method());
  }

  /**
   * Returns a route for this request alone.
   *
   * @throws RefusedRequestException if it is not served
   */
  Route route(HttpRequest request, boolean encrypted) {
    if (needsTls && !encrypted) {
      throw RefusedRequestException.invalid(AuthFailures.NEEDS_TLS);
    }
    RequestHeaders.checkEncodings(request);
    browsers.check(request, encrypted);
    RequestTarget target = RequestTarget.of(request.uri());
    return target.path().startsWith(RawValues.PATH)
        ? rawValues.route(request, target)
        : find(target.path()).route(request);
  }

  private ConnectMethod find(String path) {
    ConnectMethod method = methodsByPath.get(path);
    if (method == null) {
      throw new RefusedRequestException(
          HttpResponseStatus.NOT_FOUND,
          Status.UNIMPLEMENTED,
          "nothing is served at %s: try %sNAME or /quorate.v1.SERVICE/METHOD"
              .formatted(Strings.quote(path), RawValues.PATH));
    }
    return method;
  }
}
