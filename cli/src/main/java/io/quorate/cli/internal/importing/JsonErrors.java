package io.quorate.cli.internal.importing;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;

/** Words the failures of the JSON parser for a user. */
public final class JsonErrors {
  private JsonErrors() {}

  /** Says why, without the parser's advice on its own settings. */
  public static String reasonOf(JsonProcessingException e) {
    if (e instanceof JsonEOFException) {
      return "the text ends in the middle of a value";
    }
    if (e instanceof StreamConstraintsException) {
      return "a value is too large, or nested too deeply";
    }
    return e.getOriginalMessage().replaceFirst("(?s)( \\(for \\w+ starting at |: enable `).*", "");
  }
}
