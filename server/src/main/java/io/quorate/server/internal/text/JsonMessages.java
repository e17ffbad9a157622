package io.quorate.server.internal.text;

import com.google.gson.Strictness;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.util.JsonFormat;
import java.io.IOException;
import java.io.StringReader;

/** Reads and writes messages in protobuf's standard JSON form. */
public final class JsonMessages {
  private static final int MAX_DEPTH = 32;
  private static final int MAX_TOKENS = 80_000;

  /**
   * A script should find {@code "succeeded":false}, and not have to know that absent means that.
   */
  private static final JsonFormat.Printer PRINTER =
      JsonFormat.printer().omittingInsignificantWhitespace().alwaysPrintFieldsWithNoPresence();

  private JsonMessages() {}

  /** Ends with a newline, for terminals and for tools that read lines. */
  public static ByteString print(Message message) {
    try {
      return ByteString.copyFromUtf8(PRINTER.print(message) + "\n");
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException("the response has no JSON form", e);
    }
  }

  /** See the other method. */
  public static Message parse(ByteString bytes, Descriptor type) {
    if (!bytes.isValidUtf8()) {
      throw new IllegalArgumentException("malformed " + type.getName() + ": it is not UTF-8");
    }
    return parse(bytes.toStringUtf8(), type);
  }

  /**
   * Refuses an unknown field, because a misspelt condition would make a write unconditional.
   *
   * @throws IllegalArgumentException if the text is not such a message
   */
  public static Message parse(String json, Descriptor type) {
    try {
      checkSyntax(json);
      DynamicMessage.Builder message = DynamicMessage.newBuilder(type);
      JsonFormat.parser().merge(json, message);
      return message.build();
    } catch (IOException e) {
      throw new IllegalArgumentException("malformed " + type.getName() + ": " + causeOf(e), e);
    }
  }

  /**
   * Protobuf's parser first builds a tree of the whole text, which can take 50 times its size. It
   * also accepts much that is not JSON, and ignores what follows the first value. This pass builds
   * nothing, and lets none of that through.
   */
  private static void checkSyntax(String json) throws IOException {
    JsonReader reader = new JsonReader(new StringReader(json));
    reader.setStrictness(Strictness.STRICT);
    reader.setNestingLimit(MAX_DEPTH);
    for (int tokens = 1; reader.peek() != JsonToken.END_DOCUMENT; tokens++) {
      if (tokens > MAX_TOKENS) {
        throw new IOException("it has more than " + MAX_TOKENS + " names, values and brackets");
      }
      switch (reader.peek()) {
        case BEGIN_OBJECT -> reader.beginObject();
        case END_OBJECT -> reader.endObject();
        case BEGIN_ARRAY -> reader.beginArray();
        case END_ARRAY -> reader.endArray();
        case NAME -> checkText(reader.nextName());
        case STRING -> checkText(reader.nextString());
        default -> reader.skipValue();
      }
    }
  }

  /** Protobuf would turn half a surrogate pair into a question mark, and so use another name. */
  private static void checkText(String text) throws IOException {
    if (text.codePoints().anyMatch(point -> Character.getType(point) == Character.SURROGATE)) {
      throw new IOException("a string has half a surrogate pair");
    }
  }

  /** Gson's messages also give advice on its own API, which is of no use to our caller. */
  private static String causeOf(IOException failure) {
    return String.valueOf(failure.getMessage())
        .replace("Use JsonReader.setStrictness(Strictness.LENIENT) to accept malformed", "invalid")
        .lines()
        .findFirst()
        .orElse("");
  }
}
