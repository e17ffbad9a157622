package io.quorate.cli;

import io.quorate.client.internal.wire.Strings;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine;

/** Parses a size such as {@code 512m} into bytes. The unit is required, and is a power of 1,024. */
final class ByteSizeConverter implements CommandLine.ITypeConverter<Long> {
  private static final Pattern FORM = Pattern.compile("([0-9]{1,9}) ?([kmg])(?:i?b)?");

  @Override
  public Long convert(String text) {
    Matcher form = FORM.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (!form.matches()) {
      throw new CommandLine.TypeConversionException(
          Strings.quote(text) + " is not a size, such as 512m or 2g");
    }
    return Long.parseLong(form.group(1)) << (10 * (1 + "kmg".indexOf(form.group(2))));
  }
}
