package io.quorate.cli;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import io.quorate.cli.internal.importing.JsonErrors;
import io.quorate.client.KeyValue;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.store.ReplicatedKeyValue;
import io.quorate.client.internal.store.TypedStore;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.object.TypeFilter;
import io.quorate.construction.internal.type.user.UserType;
import io.quorate.construction.internal.type.value.ValueType;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --type} flag, which makes a command work on objects of one type in place of keys. */
final class TypeFlag {
  @Option(
      names = "--type",
      paramLabel = "TYPE",
      description = "Work on objects of this type, such as json:Account, and not on keys.")
  @Nullable String type;

  TypeFilter filter() {
    if (type == null) {
      return ValueType.FILTER;
    }
    checkArgument(!type.isEmpty(), "--type is empty");
    return TypeFilter.exactly(UserType.nameOf(type));
  }

  /** The keys, or else the objects with their encoded states as values. */
  KeyValue store(QuorateClient client) {
    return new ReplicatedKeyValue(new TypedStore(client.access(), filter()));
  }

  /** Returns the value, unless its type promises JSON and it is none. No client could read that. */
  byte[] checkValue(byte[] value) {
    if (type == null || !type.startsWith("json:")) {
      return value;
    }
    String refusal = "the value is not JSON, which the type " + Strings.quote(type) + " needs: ";
    try (JsonParser json =
        new JsonFactory()
            .createParser(UTF_8.newDecoder().decode(ByteBuffer.wrap(value)).toString())) {
      checkArgument(json.nextToken() != null, "%sit is empty", refusal);
      json.skipChildren();
      checkArgument(json.nextToken() == null, "%smore text follows its end", refusal);
      return value;
    } catch (CharacterCodingException e) {
      throw new IllegalArgumentException(refusal + "it is not UTF-8", e);
    } catch (JsonProcessingException e) {
      throw new IllegalArgumentException(refusal + JsonErrors.reasonOf(e), e);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
