package io.quorate.server.internal.security;

import static io.quorate.server.internal.security.Permission.ADMIN;
import static io.quorate.server.internal.security.Permission.READ;
import static io.quorate.server.internal.security.Permission.WRITE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.quorate.client.internal.security.Credentials;
import io.quorate.client.internal.security.ReloadingValue;
import io.quorate.client.internal.security.SecretFile;
import io.quorate.construction.internal.cell.ObjectNames;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TokenListTest {
  private static final String NODE = "secret-of-the-nodes";
  private static final String USER = "secret+of/the+user==";
  private static final String LIST =
      NODE
          + " node\n\n# Billing\n"
          + USER
          + "\twrite:bills/* read:caf\u00e9%20a+b%2A/* # Since May";

  @Test
  void rightHoldsOnItsPrefixAndIncludesLesserOnes() {
    TokenPermissions user = rightsOf(parse(LIST), USER);
    assertThat(user.allows(WRITE, "bills/7")).isTrue();
    assertThat(user.allows(READ, "bills/")).isTrue();
    assertThat(user.allows(READ, "caf\u00e9 a+b*/x")).isTrue();
    assertThat(user.allows(WRITE, "caf\u00e9 a+b*/x")).isFalse();
    assertThat(user.allows(ADMIN, "bills/7")).isFalse();
    assertThat(user.allows(READ, "bills")).isFalse();
    assertThat(user.allows(READ, "")).isFalse();
    assertThat(rightsOf(parse(LIST), NODE).allows(WRITE, ObjectNames.RESERVED)).isTrue();
  }

  @Test
  void onlyTheExactTokenIsKnown() {
    for (String guess : List.of("", USER + "=", USER.substring(1), USER.replace('s', 'S'))) {
      assertThat(rightsOf(parse(LIST), guess).isEmpty()).isTrue();
    }
    assertThat(TokenList.digestOf("bearer  " + USER))
        .isEqualTo(TokenList.digestOf("Bearer " + USER));
    assertThat(TokenList.digestOf(USER)).isNull();
  }

  @Test
  void filesWorkHoweverTheyWereSaved(@TempDir Path directory) throws IOException {
    Path file = directory.resolve("file");
    for (Charset charset : List.of(UTF_8, UTF_16LE)) {
      Files.writeString(file, "\uFEFF" + LIST.replace("\n", "\r\n") + "\r\n", charset);
      TokenList list = new ReloadingValue<>(files -> TokenList.parse(files.apply(file))).get();
      assertThat(rightsOf(list, USER)).isEqualTo(rightsOf(parse(LIST), USER));
      assertThat(list.nodeToken().header()).isEqualTo("Bearer " + NODE);

      Files.writeString(file, "\uFEFF" + USER + "\r\n", charset);
      Credentials credentials = Credentials.NONE.withTokenFile(file);
      assertThat(credentials.token().get().header()).isEqualTo("Bearer " + USER);
      assertThat(credentials + " " + credentials.token().get()).doesNotContain("secret");
    }
  }

  @Test
  void listThatIsCutShortNeverGrantsMore() {
    TokenPermissions whole = rightsOf(parse(LIST), USER);
    for (int end = 0; end < LIST.length(); end++) {
      try {
        assertThat(whole.includes(rightsOf(parse(LIST.substring(0, end)), USER))).isTrue();
      } catch (IllegalArgumentException refused) {
        assertThat(refused).hasMessageNotContaining("secret");
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "secret read:*, 16 to",
    USER + ", no right follows",
    USER + " write:bills/, a right is",
    USER + " write:*/x*, a right is",
    USER + " " + USER + ", a right is",
    USER + " read:100%*, begins an escape",
    USER + " read:%FF*, UTF-8",
    USER + " read:%00*, without NUL",
    NODE + " read:*, same token"
  })
  void badLineIsNamedAndNeverQuoted(String line, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> parse(NODE + " node\n" + line))
        .withMessageContainingAll("line 2", cause)
        .withMessageNotContaining("secret");
  }

  @Test
  void nodesSendTheFirstOfTheirTokens() {
    assertThat(parse(USER + " node\n" + NODE + " node").nodeToken().header()).endsWith(USER);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> parse(USER + " admin:*"))
        .withMessageContaining("TOKEN node");
  }

  private static TokenList parse(String text) {
    return TokenList.parse(new SecretFile(Path.of("tokens"), text));
  }

  private static TokenPermissions rightsOf(TokenList list, String token) {
    return list.permissionsOf(TokenList.digestOf("Bearer " + token));
  }
}
