package io.quorate.checker.internal.format;

import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import us.bpsm.edn.EdnSyntaxException;
import us.bpsm.edn.parser.Parseable;
import us.bpsm.edn.parser.Scanner;
import us.bpsm.edn.parser.Scanners;
import us.bpsm.edn.util.CharClassify;

/**
 * Splits EDN text into tokens with the EDN library's scanner. Numbers are read here instead,
 * because the scanner is slow on long ones.
 */
final class EdnTokenizer implements Parseable {
  private static final Scanner SCANNER = Scanners.newScanner();

  /** Clojure prints ratios, and addresses as in {@code #object[Foo 0x1f]}, though EDN has none. */
  private static final Pattern RATIO_OR_HEX = Pattern.compile("-?\\d++/\\d++|0x\\p{XDigit}++");

  private static final Map<String, Double> NOT_FINITE =
      Map.of(
          "##Inf", Double.POSITIVE_INFINITY,
          "##-Inf", Double.NEGATIVE_INFINITY,
          "##NaN", Double.NaN);

  private final String text;
  private int position;
  private int line = 1;

  EdnTokenizer(String text) {
    this.text = text;
  }

  int line() {
    return line;
  }

  /** Returns whether the last token needed more text than there is. */
  boolean isPastEnd() {
    return position > text.length();
  }

  int peek() {
    return charAt(position);
  }

  /** Takes the given characters, if they come next. */
  boolean take(String expected) {
    boolean found = text.startsWith(expected, position);
    position += found ? expected.length() : 0;
    return found;
  }

  /** Skips blanks and every kind of comment that may stand between a history's entries. */
  void skipLineComments() {
    for (skipBlanks(); HistoryText.isComment(text, position); skipBlanks()) {
      skipLine();
    }
  }

  @Nullable Object next() {
    HistoryText.stopIfInterrupted();
    skipBlanks();
    int c = peek();
    if (NumberParser.isDigit(c == '+' || c == '-' ? charAt(position + 1) : c)) {
      return number(word());
    }
    if (take("##")) {
      Double number = NOT_FINITE.get("##" + word());
      if (number == null) {
        throw new EdnSyntaxException("## must be followed by Inf, -Inf or NaN");
      }
      return number;
    }
    if (c == ':' || (c == '#' && "_{:".indexOf(charAt(position + 1)) < 0)) {
      requireFewSlashes(position + 1);
    } else if (c != END_OF_INPUT && CharClassify.symbolStart((char) c)) {
      requireFewSlashes(position);
    }
    return SCANNER.nextToken(this);
  }

  /** The scanner would read a name with three slashes as another name, or fail an assertion. */
  private void requireFewSlashes(int start) {
    int slashes = charAt(start) == '/' ? 1 : 0;
    for (int i = start + 1;
        i < text.length() && CharClassify.symbolConstituent(text.charAt(i));
        i++) {
      if (text.charAt(i) == '/' && ++slashes > 2) {
        throw new EdnSyntaxException("a name has too many slashes");
      }
    }
  }

  private static @Nullable Object number(String word) {
    if ((word.contains("/") || word.contains("x")) && RATIO_OR_HEX.matcher(word).matches()) {
      return word;
    }
    boolean hasSuffix = word.endsWith("N") || word.endsWith("M");
    return NumberParser.parse(hasSuffix ? word.substring(0, word.length() - 1) : word);
  }

  private String word() {
    int start = position;
    while (position < text.length() && !CharClassify.separatesTokens(text.charAt(position))) {
      position++;
    }
    return text.substring(start, position);
  }

  /** Skips all that the scanner would, so that it cannot come upon a number by itself. */
  private void skipBlanks() {
    while (position < text.length()) {
      char c = text.charAt(position);
      if (c == ';') {
        skipLine();
      } else if (CharClassify.isWhitespace(c) || HistoryText.isBlank(c)) {
        read();
      } else {
        return;
      }
    }
  }

  private void skipLine() {
    int end = text.indexOf('\n', position);
    position = end < 0 ? text.length() : end;
  }

  private int charAt(int index) {
    return index < text.length() ? text.charAt(index) : END_OF_INPUT;
  }

  @Override
  public int read() {
    int c = charAt(position++);
    line += c == '\n' ? 1 : 0;
    return c;
  }

  @Override
  public void unread(int c) {
    position--;
    line -= c == '\n' ? 1 : 0;
  }

  @Override
  public void close() {
    position = text.length();
  }
}
