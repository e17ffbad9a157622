package io.quorate.server.internal.http;

import com.google.common.net.HostAndPort;
import com.google.common.net.InetAddresses;
import io.grpc.Status;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.quorate.client.internal.wire.Strings;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Keeps web pages out. A browser lets any page send requests to whatever its machine reaches, and
 * that includes a node which trusts all its callers because it listens on loopback.
 *
 * <p>A page of another origin shows in the headers that the browser adds. A page can also become
 * the node's own origin, by having its host name resolve to the node's address (DNS rebinding).
 * Then only the Host header shows it, so that must be an address or a name that the node knows.
 */
public final class BrowserGuard {
  /**
   * For a node with TLS and authentication. A browser accepts its certificate for no foreign name.
   */
  public static final BrowserGuard ANY_HOST = new BrowserGuard(name -> true);

  /** The user typed the address, or the page came from this very origin. */
  private static final Set<String> OWN_SITES = Set.of("none", "same-origin");

  private final Predicate<String> isOwnName;

  private BrowserGuard(Predicate<String> isOwnName) {
    this.isOwnName = isOwnName;
  }

  /** Answers to these names, to localhost, and to any IP address. */
  public static BrowserGuard forHosts(Collection<String> names) {
    Set<String> own = names.stream().map(BrowserGuard::canonical).collect(Collectors.toSet());
    return new BrowserGuard(name -> name.equals("localhost") || own.contains(name));
  }

  void check(HttpRequest request, boolean encrypted) {
    HttpHeaders headers = request.headers();
    List<String> hosts = headers.getAll(HttpHeaderNames.HOST);
    boolean mayLackHost = request.protocolVersion().equals(HttpVersion.HTTP_1_0);
    if (hosts.size() > 1 || (hosts.isEmpty() && !mayLackHost)) {
      throw RefusedRequestException.invalid("a request must have one Host header");
    }
    hosts.forEach(this::checkHost);
    String ownOrigin = (encrypted ? "https://" : "http://") + String.join("", hosts);
    if (!headers.getAll(HttpHeaderNames.ORIGIN).stream().allMatch(ownOrigin::equalsIgnoreCase)
        || !OWN_SITES.containsAll(headers.getAll("sec-fetch-site"))) {
      throw forbidden("a web page of another origin may not use this API");
    }
  }

  /**
   * Forbids a browser to keep a response, to run it, or to give it to another origin's page. The
   * last matters because an older browser names no origin when it fetches a script or an image.
   */
  static void restrict(HttpHeaders response) {
    response
        .set(HttpHeaderNames.CACHE_CONTROL, "no-store")
        .set("x-content-type-options", "nosniff")
        .set(
            HttpHeaderNames.CONTENT_SECURITY_POLICY,
            "default-src 'none'; frame-ancestors 'none'; sandbox")
        .set("cross-origin-resource-policy", "same-origin");
  }

  private void checkHost(String header) {
    String host;
    try {
      host = HostAndPort.fromString(header).getHost();
    } catch (IllegalArgumentException e) {
      throw RefusedRequestException.invalid("malformed Host header: " + Strings.quote(header));
    }
    if (!InetAddresses.isInetAddress(host) && !isOwnName.test(canonical(host))) {
      throw forbidden(
          "the node does not answer to the name %s: use its address, or add the name to --api-hosts"
              .formatted(Strings.quote(host)));
    }
  }

  private static String canonical(String name) {
    String lower = name.toLowerCase(Locale.ROOT);
    return lower.endsWith(".") ? lower.substring(0, lower.length() - 1) : lower;
  }

  private static RefusedRequestException forbidden(String why) {
    return new RefusedRequestException(HttpResponseStatus.FORBIDDEN, Status.PERMISSION_DENIED, why);
  }
}
