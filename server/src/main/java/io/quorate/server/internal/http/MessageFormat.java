package io.quorate.server.internal.http;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Message;
import io.quorate.server.internal.text.JsonMessages;

/** The two forms of a message that the Connect protocol knows. */
enum MessageFormat {
  JSON("json"),
  BINARY("proto");

  private final String subtype;

  MessageFormat(String subtype) {
    this.subtype = subtype;
  }

  String contentType(boolean streaming) {
    return (streaming ? "application/connect+" : "application/") + subtype;
  }

  /** A binary request passes as it is, since its handler parses it and names what is wrong. */
  ByteString toBinary(ByteString request, Descriptor type) {
    try {
      return this == JSON ? JsonMessages.parse(request, type).toByteString() : request;
    } catch (IllegalArgumentException malformed) {
      throw RefusedRequestException.invalid(String.valueOf(malformed.getMessage()));
    }
  }

  ByteString encode(Message response) {
    return this == JSON ? JsonMessages.print(response) : response.toByteString();
  }
}
