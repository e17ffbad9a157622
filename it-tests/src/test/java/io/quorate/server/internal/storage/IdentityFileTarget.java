package io.quorate.server.internal.storage;

import static com.google.common.base.Preconditions.checkState;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import io.quorate.fuzz.FuzzTarget;
import java.nio.file.Path;
import java.util.List;

/** Reads a data directory's identity file. The input gets its right checksum here. */
public final class IdentityFileTarget implements FuzzTarget {
  private static final Path FILE = Path.of("data", "identity");
  private static final String TEXT =
      """
      format=1
      node=n1
      incarnation=00000000000000a1
      standing=serving
      cluster=00000000000000c1
      epoch=3
      copied=1
      member=n1 127.0.0.1:1 00000000000000a1
      next=n2 127.0.0.1:2 00000000000000a2
      """;

  @Override
  public List<byte[]> seeds() {
    return List.of(TEXT.getBytes(UTF_8));
  }

  @Override
  public boolean accepts(byte[] input) {
    String body = new String(input, UTF_8);
    int checksum = Hashing.crc32c().hashString(body, UTF_8).asInt();
    String saved;
    try {
      saved =
          IdentityFile.format(
              IdentityFile.parse(FILE, body + "checksum=%08x\n".formatted(checksum)));
    } catch (StorageException refused) {
      return false;
    }
    checkState(IdentityFile.format(IdentityFile.parse(FILE, saved)).equals(saved));
    return true;
  }
}
