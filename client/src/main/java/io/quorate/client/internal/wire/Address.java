package io.quorate.client.internal.wire;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A host and a port. The host is looked up again for each connection.
 *
 * @param ip the only one of the host's IP addresses to use, or null if any will do
 */
public record Address(String host, int port, @Nullable String ip) {
  private static final Pattern FORM =
      Pattern.compile("(?:\\[([0-9A-Za-z:.%_-]+)]|([0-9A-Za-z._-]+)):([0-9]{1,5})");

  public Address(String host, int port) {
    this(host, port, null);
  }

  /** Reads {@code host:port} or {@code [v6]:port}. */
  public static Address parse(String text) {
    Matcher form = FORM.matcher(text.strip());
    if (!form.matches()) {
      throw new IllegalArgumentException(
          Strings.quote(text) + " is not an address: expected host:port, such as 127.0.0.1:7401");
    }
    int port = Integer.parseInt(form.group(3));
    if (port < 1 || port > 65_535) {
      throw new IllegalArgumentException(
          "the port of " + Strings.quote(text) + " is not in 1..65535");
    }
    return new Address(form.group(1) != null ? form.group(1) : form.group(2), port);
  }

  /** Reads a list with commas between its addresses. */
  public static List<Address> parseAll(String text) {
    return Endpoints.parse(text).addresses();
  }

  public Address withIp(@Nullable String ip) {
    return new Address(host, port, ip);
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
