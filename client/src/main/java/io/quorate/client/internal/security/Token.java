package io.quorate.client.internal.security;

import io.grpc.Metadata;
import java.util.regex.Pattern;

/** A bearer token. It is a type of its own so that nothing prints it by accident. */
public final class Token {
  public static final Metadata.Key<String> HEADER =
      Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER);

  public static final String SCHEME = "Bearer ";

  /** The characters of RFC 6750, which cover hex and both kinds of Base64. */
  private static final Pattern FORM = Pattern.compile("[A-Za-z0-9._~+/=-]{16,1024}");

  private final String header;

  private Token(String secret) {
    this.header = SCHEME + secret;
  }

  /** Ignores white space around the token. */
  public static Token of(String text) {
    String secret = text.strip();
    if (!FORM.matcher(secret).matches()) {
      throw new IllegalArgumentException(
          "a token is one word of 16 to 1,024 letters, digits and . _ ~ + / = -");
    }
    return new Token(secret);
  }

  static Token in(SecretFile file) {
    try {
      return of(file.text());
    } catch (IllegalArgumentException e) {
      throw file.bad("it must hold a token and nothing else: " + e.getMessage());
    }
  }

  /** The value of {@link #HEADER}, which is as secret as the token. */
  public String header() {
    return header;
  }

  @Override
  public String toString() {
    return "(a token)";
  }
}
