package io.quorate.cli.internal.importing;

import io.quorate.checker.internal.format.HistoryText;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;
import java.util.zip.GZIPInputStream;

/** The text of a file, which is unpacked and decoded as it is read. */
public final class ImportText extends Reader {
  private static final char BYTE_ORDER_MARK = 0xFEFF;
  private static final int SIGNATURE_BYTES = 4;

  /**
   * Stands for bytes that do not decode. No name or value may hold half a surrogate pair, so their
   * own entry is refused. A decoder that threw would do so a whole buffer before that entry.
   */
  private static final String UNDECODABLE = String.valueOf(Character.MAX_LOW_SURROGATE);

  private final Reader decoded;
  private boolean atLineStart = true;

  private ImportText(Reader decoded) {
    this.decoded = decoded;
  }

  /** Recognizes gzip and the encoding by the first bytes. */
  public static Reader open(InputStream file) throws IOException {
    PushbackInputStream in = new PushbackInputStream(file, SIGNATURE_BYTES);
    byte[] start = peek(in);
    if (start.length > 1 && start[0] == 0x1F && start[1] == (byte) 0x8B) {
      in = new PushbackInputStream(gunzip(in), SIGNATURE_BYTES);
      start = peek(in);
    }
    CharsetDecoder decoder =
        HistoryText.charsetOf(start)
            .newDecoder()
            .onMalformedInput(CodingErrorAction.REPLACE)
            .replaceWith(UNDECODABLE);
    return new ImportText(new InputStreamReader(in, decoder));
  }

  /**
   * Blanks a byte-order mark at the start of any line, since joined files have one for each part.
   */
  @Override
  public int read(char[] buffer, int offset, int length) throws IOException {
    int count = decoded.read(buffer, offset, length);
    for (int i = offset; i < offset + count; i++) {
      if (atLineStart && buffer[i] == BYTE_ORDER_MARK) {
        buffer[i] = ' ';
      } else {
        atLineStart = buffer[i] == '\n' || buffer[i] == '\r';
      }
    }
    return count;
  }

  @Override
  public void close() throws IOException {
    decoded.close();
  }

  private static byte[] peek(PushbackInputStream in) throws IOException {
    byte[] start = in.readNBytes(SIGNATURE_BYTES);
    in.unread(start);
    return start;
  }

  /**
   * The JDK looks for a further gzip member only if bytes are available, and a pipe may be slow.
   */
  private static InputStream gunzip(InputStream in) throws IOException {
    return new GZIPInputStream(
        new FilterInputStream(in) {
          @Override
          public int available() {
            return 1;
          }
        });
  }
}
