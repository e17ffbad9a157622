package io.quorate.cli.internal.importing;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.quorate.construction.internal.cell.Limits;
import java.io.IOException;
import java.io.Reader;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Finds the entries in a stream of JSON, and holds only one at a time. They stand one after
 * another, or in an array as Consul writes them, or under "kvs" as etcd does.
 */
final class EntryReader {
  /** Where an entry begins. etcd writes all on one line, so the line alone would not tell. */
  record Position(int line, long entry) {
    @Override
    public String toString() {
      return "line " + line + ", entry " + entry;
    }
  }

  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .streamReadConstraints(
              StreamReadConstraints.builder().maxStringLength(2 * Limits.MAX_VALUE_BYTES).build())
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .enable(
              JsonReadFeature.ALLOW_JAVA_COMMENTS,
              JsonReadFeature.ALLOW_YAML_COMMENTS,
              JsonReadFeature.ALLOW_TRAILING_COMMA)
          .build();

  private final JsonParser json;

  private long finished;

  /** The line on which the entry that is being read began, or 0 between entries. */
  private int entryLine;

  EntryReader(Reader text) throws IOException {
    this.json = FACTORY.createParser(text);
  }

  /** That of the entry which is being read, or which the sink has in hand. */
  Position position() {
    return new Position(
        entryLine != 0 ? entryLine : json.currentLocation().getLineNr(), finished + 1);
  }

  void readAll(Consumer<ImportEntry> sink) throws IOException {
    while (json.nextToken() != null) {
      if (json.currentToken() == JsonToken.START_ARRAY) {
        readArray(fields -> fields.toEntry(true), sink);
      } else {
        readEntryOrEtcdResponse(sink);
      }
    }
  }

  private void readEntryOrEtcdResponse(Consumer<ImportEntry> sink) throws IOException {
    EntryFields fields = beginEntry();
    boolean hadKeys = false;
    while (json.nextToken() == JsonToken.FIELD_NAME) {
      String name = json.currentName();
      if (json.nextToken() == JsonToken.START_ARRAY && name.equals("kvs")) {
        hadKeys = true;
        readArray(EntryFields::toEtcdEntry, sink);
      } else {
        readField(name, fields);
      }
    }
    if (!hadKeys && !fields.isEtcdResponse()) {
      finish(fields.toEntry(false), sink);
    }
    entryLine = 0;
  }

  private void readArray(Function<EntryFields, ImportEntry> format, Consumer<ImportEntry> sink)
      throws IOException {
    entryLine = 0;
    while (json.nextToken() != JsonToken.END_ARRAY) {
      EntryFields fields = beginEntry();
      while (json.nextToken() == JsonToken.FIELD_NAME) {
        String name = json.currentName();
        json.nextToken();
        readField(name, fields);
      }
      finish(format.apply(fields), sink);
    }
  }

  private EntryFields beginEntry() {
    entryLine = json.currentTokenLocation().getLineNr();
    checkArgument(json.currentToken() == JsonToken.START_OBJECT, "an entry must be a JSON object");
    return new EntryFields();
  }

  private void readField(String name, EntryFields fields) throws IOException {
    fields.add(name, json.currentToken(), json.getText());
    json.skipChildren();
  }

  private void finish(ImportEntry entry, Consumer<ImportEntry> sink) {
    sink.accept(entry);
    finished++;
    entryLine = 0;
  }
}
