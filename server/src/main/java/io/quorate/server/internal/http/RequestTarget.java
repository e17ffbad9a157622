package io.quorate.server.internal.http;

import com.google.common.base.Splitter;
import com.google.protobuf.ByteString;
import io.quorate.client.internal.wire.Strings;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;

/** The path and the query of a request, both still with their percent escapes. */
record RequestTarget(String path, String query) {
  static RequestTarget of(String uri) {
    int mark = uri.indexOf('?');
    return mark < 0
        ? new RequestTarget(uri, "")
        : new RequestTarget(uri.substring(0, mark), uri.substring(mark + 1));
  }

  Map<String, String> parameters() {
    Map<String, String> parameters = new HashMap<>();
    for (String pair : Splitter.on('&').omitEmptyStrings().split(query.replace('+', ' '))) {
      String[] parts = pair.split("=", 2);
      String name = decode(parts[0]);
      if (parameters.put(name, parts.length == 2 ? decode(parts[1]) : "") != null) {
        throw RefusedRequestException.invalid("the query has " + Strings.quote(name) + " twice");
      }
    }
    return parameters;
  }

  /**
   * Replaces the escapes, and nothing else. Netty's and the JDK's decoders put a replacement
   * character for bytes that are not UTF-8, which would make many names into one.
   *
   * @param escaped one character for each byte that was sent
   */
  static String decode(String escaped) {
    byte[] bytes = new byte[escaped.length()];
    int size = 0;
    int next = 0;
    while (next < escaped.length()) {
      char c = escaped.charAt(next);
      bytes[size++] = (byte) (c == '%' ? escapeAt(escaped, next) : c);
      next += c == '%' ? 3 : 1;
    }
    ByteString text = ByteString.copyFrom(bytes, 0, size);
    if (!text.isValidUtf8()) {
      throw RefusedRequestException.invalid(Strings.quote(escaped) + " is not text in UTF-8");
    }
    return text.toStringUtf8();
  }

  private static int escapeAt(String escaped, int percent) {
    try {
      return HexFormat.fromHexDigits(escaped, percent + 1, percent + 3);
    } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
      throw RefusedRequestException.invalid(
          Strings.quote(escaped) + " has a % that begins no escape: write it as %25");
    }
  }
}
