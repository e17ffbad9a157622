package io.quorate.security;

import static io.quorate.security.SecuredCluster.NODE;
import static io.quorate.security.SecuredCluster.READER;
import static io.quorate.security.SecuredCluster.WRITER;
import static io.quorate.security.SecuredCluster.eventually;
import static io.quorate.security.SecuredCluster.replace;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.bench.process.ChildProcess;
import io.quorate.cli.Main;
import io.quorate.security.CertificateAuthority.Issued;
import io.quorate.server.internal.node.Ports;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the commands as processes with all their security flags, and checks what the node logs. */
class NodeProcessTest {
  @TempDir Path directory;

  @Test
  void badFilesAreLoggedOnceAndTheOldOnesServe() throws Exception {
    CertificateAuthority authority = new CertificateAuthority(directory);
    Issued own = authority.issue("127.0.0.1");
    Issued user = authority.issue("user");
    Path ca = authority.file();
    Path tokens = authority.write(NODE + " node\n" + WRITER + " write:*");
    Object address = Ports.free();
    try (ChildProcess node =
        start(
            "node",
            "--id=n1",
            "--cluster=n1=" + address,
            "--data=" + directory.resolve("data"),
            "--tls-cert=" + own.certificate(),
            "--tls-key=" + own.key(),
            "--tls-ca=" + ca,
            "--tls-client-ca=" + ca,
            "--tokens=" + tokens,
            "--exit-with-stdin")) {
      eventually(() -> assertThat(node.log()).contains("is serving"));
      replace(tokens, NODE + " node\n" + WRITER + " " + READER);
      Files.delete(own.key());
      eventually(() -> assertThat(node.log()).contains("line 2", "no such file"));

      try (ChildProcess add =
          start(
              "add",
              "n",
              "42",
              "--endpoints=" + address,
              "--timeout=60s",
              "--tls-ca=" + ca,
              "--tls-cert=" + user.certificate(),
              "--tls-key=" + user.key(),
              "--token-file=" + authority.write(WRITER + "\r\n"))) {
        assertThat(add.process().waitFor()).as(add.log()).isZero();
        assertThat(add.log().lines()).contains("42");
      }

      replace(tokens, NODE + " node");
      eventually(() -> assertThat(node.log()).contains("Reloaded"));
      assertThat(node.log())
          .containsOnlyOnce("line 2")
          .containsOnlyOnce("no such file")
          .doesNotContain(NODE, WRITER, READER, "\tat ");
    }
  }

  private ChildProcess start(String... arguments) {
    List<String> command =
        new ArrayList<>(
            ChildProcess.java(List.of("-XX:TieredStopAtLevel=1"), Main.class.getName()));
    command.addAll(List.of(arguments));
    return ChildProcess.start(command, directory.resolve(arguments[0] + ".log"));
  }
}
