package io.quorate.server.internal.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.internal.wire.Address;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** A client that sends exactly the bytes it is given, which no HTTP library would. */
final class HttpSocket implements AutoCloseable {
  static final String JSON = "Content-Type: application/json";
  static final String JSON_STREAM = "Content-Type: application/connect+json";

  /** The body has one character for each byte. */
  record Answer(int status, Map<String, String> headers, String body) {
    String header(String name) {
      return headers.getOrDefault(name, "");
    }

    void assertRefused(int expected, String cause) {
      assertThat(status).as(body).isEqualTo(expected);
      assertThat(body).contains(cause).hasSizeLessThan(1000);
      assertThat(header("quorate-outcome")).isEqualTo("not-applied");
    }
  }

  private final Socket socket;
  private final DataInputStream input;

  HttpSocket(Address address) throws IOException {
    socket = new Socket(address.host(), address.port());
    socket.setSoTimeout(60_000);
    input = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
  }

  /** Sends one request on a connection of its own. */
  static Answer once(Address address, String bytes) throws IOException {
    try (HttpSocket socket = new HttpSocket(address)) {
      return socket.send(bytes).answer();
    }
  }

  /** A well-formed request, with a Host header unless one is given. */
  static String request(String methodAndPath, String body, String... headers) {
    return head(methodAndPath, headers)
            .replaceFirst("\r\n", "\r\nContent-Length: " + body.length() + "\r\n")
        + body;
  }

  static String head(String methodAndPath, String... headers) {
    StringBuilder head = new StringBuilder(methodAndPath + " HTTP/1.1\r\n");
    for (String header : headers) {
      head.append(header).append("\r\n");
    }
    return head + (head.indexOf("\nHost:") < 0 ? "Host: 127.0.0.1\r\n" : "") + "\r\n";
  }

  static String envelope(String message) {
    byte[] prefix = ByteBuffer.allocate(5).put((byte) 0).putInt(message.length()).array();
    return new String(prefix, ISO_8859_1) + message;
  }

  HttpSocket send(String bytes) throws IOException {
    socket.getOutputStream().write(bytes.getBytes(ISO_8859_1));
    return this;
  }

  Answer answer() throws IOException {
    Answer head = answerHead();
    byte[] body = new byte[Integer.parseInt(head.headers().getOrDefault("content-length", "0"))];
    input.readFully(body);
    return new Answer(head.status(), head.headers(), new String(body, ISO_8859_1));
  }

  Answer answerHead() throws IOException {
    String first = line();
    assertThat(first).startsWith("HTTP/1.1 ");
    Map<String, String> headers = new TreeMap<>();
    for (String line = line(); !line.isEmpty(); line = line()) {
      String[] parts = line.split(": ", 2);
      headers.put(parts[0].toLowerCase(Locale.ROOT), parts[1]);
    }
    return new Answer(Integer.parseInt(first.substring(9, 12)), headers, "");
  }

  /** The next message of a stream after its flags, or nothing at the end of the response. */
  String nextMessage() throws IOException {
    byte[] chunk = new byte[Integer.parseInt(line(), 16)];
    input.readFully(chunk);
    assertThat(line()).isEmpty();
    if (chunk.length == 0) {
      return "";
    }
    assertThat(ByteBuffer.wrap(chunk).getInt(1)).isEqualTo(chunk.length - 5);
    return chunk[0] + " " + new String(chunk, 5, chunk.length - 5, UTF_8).strip();
  }

  /** All that comes until the node closes its end. */
  String rest() throws IOException {
    return new String(input.readAllBytes(), ISO_8859_1);
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }

  private String line() throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    for (byte next = input.readByte(); next != '\n'; next = input.readByte()) {
      line.write(next);
    }
    return line.toString(ISO_8859_1).strip();
  }
}
