package io.quorate.client.internal.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.util.JsonGeneratorDelegate;
import com.fasterxml.jackson.databind.ObjectWriter;
import io.quorate.client.internal.json.JsonTree.ArrayNode;
import io.quorate.client.internal.json.JsonTree.ObjectNode;
import io.quorate.client.internal.json.JsonTree.Scalar;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Makes trees from bytes and from values, and bytes from trees. */
final class JsonTrees {
  private JsonTrees() {}

  static JsonTree parse(JsonFactory factory, byte[] bytes) throws IOException {
    return parse(factory, bytes, Map.of());
  }

  /** Returns the JSON of a value, with the instance that each object was written from. */
  static JsonTree of(ObjectWriter writer, Object value) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Map<String, Object> instances = new HashMap<>();
    try (JsonGenerator out =
        new JsonGeneratorDelegate(writer.getFactory().createGenerator(bytes), false) {
          @Override
          public void writeEndObject() throws IOException {
            noteInstance(getOutputContext(), instances);
            super.writeEndObject();
          }

          @Override
          public void writeEndArray() throws IOException {
            noteInstance(getOutputContext(), instances);
            super.writeEndArray();
          }
        }) {
      writer.writeValue(out, value);
    }
    return parse(writer.getFactory(), bytes.toByteArray(), instances);
  }

  @SuppressWarnings("deprecation") // Jackson 2.12 lacks the other name of getCurrentValue.
  private static void noteInstance(JsonStreamContext node, Map<String, Object> instances) {
    instances.put(node.getParent().pathAsPointer().toString(), node.getCurrentValue());
  }

  static byte[] toBytes(JsonFactory factory, JsonTree tree) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JsonGenerator out = factory.createGenerator(bytes)) {
      write(tree, out);
    }
    return bytes.toByteArray();
  }

  private static JsonTree parse(JsonFactory factory, byte[] bytes, Map<String, Object> instances)
      throws IOException {
    try (JsonParser in = factory.createParser(bytes)) {
      in.nextToken();
      return read(in, "", "", instances);
    }
  }

  /** The pointer is Jackson's name for the place, and the path is the one for messages. */
  private static JsonTree read(
      JsonParser in, String pointer, String path, Map<String, Object> instances)
      throws IOException {
    if (in.hasToken(JsonToken.START_OBJECT)) {
      ObjectNode object = new ObjectNode(path, instances.get(pointer));
      for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
        in.nextToken();
        String escaped = name.replace("~", "~0").replace("/", "~1");
        object.fields.put(name, read(in, pointer + "/" + escaped, path + "." + name, instances));
      }
      return object;
    }
    if (in.hasToken(JsonToken.START_ARRAY)) {
      List<JsonTree> elements = new ArrayList<>();
      while (in.nextToken() != JsonToken.END_ARRAY) {
        int index = elements.size();
        elements.add(read(in, pointer + "/" + index, path + "[" + index + "]", instances));
      }
      return new ArrayNode(elements, !(instances.get(pointer) instanceof Set));
    }
    return new Scalar(in.currentToken(), in.getText());
  }

  private static void write(JsonTree tree, JsonGenerator out) throws IOException {
    if (tree instanceof ObjectNode object) {
      out.writeStartObject();
      for (Map.Entry<String, JsonTree> field : object.fields.entrySet()) {
        out.writeFieldName(field.getKey());
        write(field.getValue(), out);
      }
      out.writeEndObject();
    } else if (tree instanceof ArrayNode array) {
      out.writeStartArray();
      for (JsonTree element : array.elements()) {
        write(element, out);
      }
      out.writeEndArray();
    } else if (tree instanceof Scalar scalar && scalar.token() == JsonToken.VALUE_STRING) {
      out.writeString(scalar.text());
    } else {
      out.writeRawValue(((Scalar) tree).text());
    }
  }
}
