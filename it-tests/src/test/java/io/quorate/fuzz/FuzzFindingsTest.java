package io.quorate.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.cli.internal.backup.BackupTarget;
import io.quorate.construction.internal.pipelined.ProposalTarget;
import io.quorate.construction.internal.type.queue.QueueTarget;
import io.quorate.server.internal.storage.IdentityFileTarget;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each input is a target's first seed with one change, which its parser must refuse. */
class FuzzFindingsTest {
  private static final String NOT_UTF_8 = "\u00ff";

  @Test
  void storedTextMustBeUtf8() throws IOException {
    refuses(new BackupTarget(), "caf", "ca" + NOT_UTF_8);
    refuses(new BackupTarget(), "value", "valu" + NOT_UTF_8);
    refuses(new ProposalTarget(), "ttt", "tt" + NOT_UTF_8);
    refuses(new LockTarget(), "\u00c3\u00a9", NOT_UTF_8.repeat(2));
  }

  @ParameterizedTest
  @CsvSource({
    "node=n1, node",
    "standing=serving, standing=asleep",
    "epoch=3, epoch=three",
    "cluster=0, cluster=x",
    "'n2 127.0.0.1:2 ', n2"
  })
  void identityFileWithARightChecksumMayStillBeMalformed(String good, String bad)
      throws IOException {
    refuses(new IdentityFileTarget(), good, bad);
  }

  @ParameterizedTest
  @CsvSource({"2, 1", "-9223372036854775808, 1", "0, 9223372036854775807"})
  void queueMustHaveItsHeadBeforeItsEnd(long head, long end) throws IOException {
    FuzzTarget target = new QueueTarget();
    byte[] queue = target.seeds().get(0);
    ByteBuffer.wrap(queue).putLong(8, head).putLong(24, end);
    assertThat(target.accepts(queue)).isFalse();
  }

  private static void refuses(FuzzTarget target, String good, String bad) throws IOException {
    String seed = new String(target.seeds().get(0), ISO_8859_1);
    assertThat(target.accepts(seed.replace(good, bad).getBytes(ISO_8859_1))).isFalse();
  }
}
