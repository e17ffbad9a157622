package io.quorate.server.internal.security;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.google.common.net.InetAddresses;
import io.quorate.client.internal.security.CertificateAndKey;
import io.quorate.client.internal.security.Credentials;
import io.quorate.client.internal.wire.Address;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The rules alone: nothing here opens a socket. */
class BeyondLoopbackTest {
  private static final Path FILE = Path.of("file");
  private static final CertificateAndKey TLS = new CertificateAndKey(FILE, FILE);

  @Test
  void nodeNeedsTlsAndAuthenticationOrToBeToldOtherwise() {
    for (String host : List.of("0.0.0.0", "::", "192.0.2.1")) {
      refused(host, SecurityOptions.NONE, "--tls-key) and authentication");
      refused(host, new SecurityOptions(TLS, FILE, null, null, false), "without authentication");
      refused(host, new SecurityOptions(null, null, null, FILE, false), "without TLS");
      check(host, new SecurityOptions(TLS, null, null, FILE, false));
      check(host, new SecurityOptions(TLS, null, FILE, null, false));
      check(host, new SecurityOptions(null, null, null, null, true));
    }
    check("127.0.0.2", SecurityOptions.NONE);
    check("::1", SecurityOptions.NONE);
  }

  @Test
  void tokenNeedsTlsOrToBeToldOtherwise() {
    InetAddress far = InetAddresses.forString("192.0.2.1");
    Credentials token = Credentials.NONE.withToken("a-token-long-enough");
    assertThat(token.wouldLeakTo(far)).isTrue();
    assertThat(token.wouldLeakTo(InetAddress.getLoopbackAddress())).isFalse();
    assertThat(token.withTls(null, null).wouldLeakTo(far)).isFalse();
    assertThat(token.withInsecure(true).wouldLeakTo(far)).isFalse();
    assertThat(Credentials.NONE.wouldLeakTo(far)).isFalse();
  }

  private static void check(String host, SecurityOptions options) {
    options.checkListening(new Address(host, 7401), InetAddresses.forString(host));
  }

  private static void refused(String host, SecurityOptions options, String lack) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> check(host, options))
        .withMessageContainingAll(lack, "--insecure");
  }
}
