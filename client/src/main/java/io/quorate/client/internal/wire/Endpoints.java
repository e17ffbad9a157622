package io.quorate.client.internal.wire;

import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The nodes that a user names for a client to start from.
 *
 * @param tls whether their URLs ask for TLS
 */
public record Endpoints(List<Address> addresses, boolean tls) {
  private static final Pattern URL = Pattern.compile("([A-Za-z][A-Za-z0-9+.-]*):///?(.*?)/?");
  private static final Set<String> WITH_TLS = Set.of("https", "grpcs");
  private static final Set<String> WITHOUT_TLS = Set.of("http", "grpc");

  /** These say nothing about TLS. {@code dns:///host:port} is how gRPC writes a target. */
  private static final Set<String> NEUTRAL = Set.of("dns", "tcp", "quorate");

  /** Reads {@code host:port} pairs or URLs, with commas between them. */
  public static Endpoints parse(String text) {
    if (text.contains("@")) {
      // The text is not shown, because it may hold a password.
      throw new IllegalArgumentException(
          "an endpoint cannot carry a user or a password: use a token");
    }
    Set<Address> addresses = new LinkedHashSet<>();
    Set<String> schemes = new HashSet<>();
    for (String part : text.split(",", -1)) {
      Matcher url = URL.matcher(part.strip());
      if (url.matches()) {
        schemes.add(checkScheme(url.group(1).toLowerCase(Locale.ROOT)));
        addresses.add(Address.parse(url.group(2)));
      } else if (!part.isBlank()) {
        addresses.add(Address.parse(part));
      }
    }
    if (addresses.isEmpty()) {
      throw new IllegalArgumentException("no endpoints: give at least one host:port");
    }
    boolean tls = !Collections.disjoint(schemes, WITH_TLS);
    if (tls && !Collections.disjoint(schemes, WITHOUT_TLS)) {
      throw new IllegalArgumentException(
          "some endpoints ask for TLS and others do not, but a client uses it for all nodes or none");
    }
    return new Endpoints(List.copyOf(addresses), tls);
  }

  private static String checkScheme(String scheme) {
    if (!WITH_TLS.contains(scheme) && !WITHOUT_TLS.contains(scheme) && !NEUTRAL.contains(scheme)) {
      throw new IllegalArgumentException(
          Strings.quote(scheme) + " is not a scheme of an endpoint: use http, https, or none");
    }
    return scheme;
  }
}
