package io.quorate.server.internal.replica;

import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.cell.CellKind;

/**
 * Asks for one page of the cells of one kind whose names have a prefix and lie in (after, last].
 *
 * @param last empty for no end
 * @param wholeValues whether the cells' values are needed beyond their headers
 */
public record ScanRequest(
    CellKind kind,
    String prefix,
    String after,
    String last,
    ScanPage.Size size,
    boolean wholeValues) {
  /** The cells after one name, up to and including another; to the end if that is empty. */
  public static ScanRequest between(CellKind kind, String after, String last, ScanPage.Size size) {
    return new ScanRequest(kind, "", after, last, size, false);
  }

  public static ScanRequest withPrefix(
      CellKind kind, String prefix, String after, ScanPage.Size size) {
    return new ScanRequest(kind, prefix, after, "", size, false);
  }

  public ScanRequest withWholeValues() {
    return new ScanRequest(kind, prefix, after, last, size, true);
  }

  /** The lowest name that may be on the page. */
  public String first() {
    // No name lies between a name and the same one followed by NUL.
    return Strings.BYTE_ORDER.compare(prefix, after) > 0 ? prefix : after + '\0';
  }

  /** Whether a name that is not below the first one is still in the range. */
  public boolean reaches(String name) {
    return name.startsWith(prefix)
        && (last.isEmpty() || Strings.BYTE_ORDER.compare(name, last) <= 0);
  }
}
