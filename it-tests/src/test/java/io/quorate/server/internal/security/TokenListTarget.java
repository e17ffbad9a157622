package io.quorate.server.internal.security;

import static com.google.common.base.Preconditions.checkState;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.client.internal.security.SecretFile;
import io.quorate.fuzz.FuzzTarget;
import java.nio.file.Path;
import java.util.List;

/** Reads a token list. An error must name the file, and must not quote a token. */
public final class TokenListTarget implements FuzzTarget {
  private static final String LIST =
      """
      secret-of-the-nodes node
      # Billing
      secret+of/the+user== write:bills/* READ:caf%C3%A9%20a+b%2A/*\tadmin:* # Since May
      """;

  @Override
  public List<byte[]> seeds() {
    return List.of(LIST.getBytes(UTF_8));
  }

  @Override
  public boolean accepts(byte[] input) {
    TokenList list;
    try {
      list = TokenList.parse(new SecretFile(Path.of("tokens"), new String(input, UTF_8)));
    } catch (IllegalArgumentException e) {
      if (!e.getMessage().startsWith("\"tokens\": ") || e.getMessage().contains("secret")) {
        throw e;
      }
      return false;
    }
    TokenPermissions own = list.permissionsOf(TokenList.digestOf(list.nodeToken().header()));
    checkState(own.allows(Permission.ADMIN, ""), "the nodes would refuse each other");
    return true;
  }
}
