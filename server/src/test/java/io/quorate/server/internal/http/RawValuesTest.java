package io.quorate.server.internal.http;

import static io.quorate.server.internal.http.HttpSocket.head;
import static io.quorate.server.internal.http.HttpSocket.request;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Versioned;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.server.internal.http.HttpSocket.Answer;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class RawValuesTest extends NodeWithApi {
  @Test
  void largestValueComesBackByteForByteWithItsVersion() throws IOException {
    byte[] bytes = new byte[Limits.MAX_VALUE_BYTES];
    new Random(1).nextBytes(bytes);
    String value = new String(bytes, ISO_8859_1);
    Answer put = ask("PUT /v1/kv/large", value, "Content-Type: application/x-www-form-urlencoded");
    Versioned stored = quorate.keyValue().get("large").orElseThrow();
    assertThat(stored.value()).isEqualTo(bytes);
    assertThat(put.status()).isEqualTo(200);
    assertThat(put.header("etag")).isEqualTo("\"" + stored.version() + "\"");
    Answer got = ask("GET /v1/kv/large", "");
    assertThat(got.body()).isEqualTo(value);
    assertThat(got.header("etag")).isEqualTo(put.header("etag"));

    ask("PUT /v1/kv/large", value + "x").assertRefused(413, "at most 1048576 bytes");
    assertThat(ask("DELETE /v1/kv/large", "").status()).isEqualTo(204);
    ask("GET /v1/kv/large", "").assertRefused(404, "not_found");
    ask("DELETE /v1/kv/large", "").assertRefused(404, "not_found");
  }

  @Test
  void writesCompareVersions() throws IOException {
    ask("PUT /v1/kv/cas", "0", "If-Match: \"0\"").assertRefused(412, "failed_precondition");
    Answer created = ask("PUT /v1/kv/cas", "1", "If-None-Match: *");
    assertThat(created.status()).isEqualTo(201);
    String first = created.header("etag");
    ask("PUT /v1/kv/cas", "x", "If-None-Match: *").assertRefused(412, "failed_precondition");
    String second = ask("PUT /v1/kv/cas", "2", "If-Match: " + first).header("etag");
    for (String stale : List.of(first, "W/" + second, "\"other\"", "-1", "\"\"")) {
      Answer refused = ask("PUT /v1/kv/cas", "x", "If-Match: " + stale);
      refused.assertRefused(412, "failed_precondition");
      assertThat(refused.header("etag")).isEqualTo(second);
      ask("DELETE /v1/kv/cas", "", "If-Match: " + stale).assertRefused(412, "failed_precondition");
    }
    assertThat(ask("GET /v1/kv/cas", "").body()).isEqualTo("2");
    String unquoted = second.replace("\"", "");
    assertThat(ask("DELETE /v1/kv/cas", "", "If-Match: " + unquoted).status()).isEqualTo(204);
    ask("DELETE /v1/kv/cas", "", "If-Match: *").assertRefused(412, "failed_precondition");
  }

  @Test
  void conditionThatCannotBeHonouredIsNeverIgnored() throws IOException {
    ask("PUT /v1/kv/odd", "x", "If-Match:").assertRefused(400, "If-Match is empty");
    ask("PUT /v1/kv/odd", "x", "If-Match: *").assertRefused(400, "one version");
    ask("PUT /v1/kv/odd", "x", "If-Match: 1", "If-Match: 2").assertRefused(400, "one version");
    ask("PUT /v1/kv/odd", "x", "If-None-Match: \"1\"").assertRefused(400, "must be *");
    ask("PUT /v1/kv/odd", "x", "If-None-Match: *", "If-Match: 1").assertRefused(400, "If-Match");
    ask("DELETE /v1/kv/odd", "", "If-None-Match: *").assertRefused(400, "If-None-Match");
    ask("PUT /v1/kv/odd", "x", "Content-Range: bytes 1-1/2").assertRefused(400, "whole");
    ask("PUT /v1/kv/odd", "x", "Content-Encoding: gzip").assertRefused(501, "identity");
    assertThat(quorate.keyValue().get("odd")).isEmpty();
  }

  @Test
  void readsCompareVersions() throws IOException {
    String tag = ask("PUT /v1/kv/read", "v").header("etag");
    assertThat(ask("GET /v1/kv/read", "", "If-None-Match: \"1\", W/" + tag).status())
        .isEqualTo(304);
    assertThat(ask("GET /v1/kv/read", "", "If-None-Match: \"1\"").body()).isEqualTo("v");
    assertThat(ask("GET /v1/kv/read", "", "If-Match: \"1\", " + tag).body()).isEqualTo("v");
    ask("GET /v1/kv/read", "", "If-Match: \"1\"").assertRefused(412, "failed_precondition");
  }

  @Test
  void nameIsThePathWithItsEscapesReplaced() throws IOException {
    Map<String, String> names =
        Map.ofEntries(
            Map.entry("a/b%2Fc/", "a/b/c/"),
            Map.entry("/x/../y", "/x/../y"),
            Map.entry("c++%20%3f%23%2525;v=1", "c++ ?#%25;v=1"),
            Map.entry("gr%C3%BC%C3%9F", "grüß"),
            Map.entry(new String("voilà…".getBytes(UTF_8), ISO_8859_1), "voilà…"),
            Map.entry("%41".repeat(1024), "A".repeat(1024)));
    for (var name : names.entrySet()) {
      assertThat(ask("PUT /v1/kv/" + name.getKey(), "").status()).as(name.getKey()).isEqualTo(200);
      assertThat(quorate.keyValue().get(name.getValue())).as(name.getValue()).isPresent();
    }
    ask("PUT /v1/kv/100%", "").assertRefused(400, "%25");
    ask("PUT /v1/kv/%zz", "").assertRefused(400, "%25");
    ask("PUT /v1/kv/%FF", "").assertRefused(400, "UTF-8");
    ask("PUT /v1/kv/why?not", "").assertRefused(400, "%3F");
    ask("PUT /v1/kv/", "").assertRefused(400, "invalid_argument");
    ask("PUT /v1/kv/%00quorate", "").assertRefused(400, "invalid_argument");
    ask("PUT /v1/kv/" + "x".repeat(1025), "").assertRefused(400, "invalid_argument");
  }

  @Test
  void ttlIsADurationAsOnTheCommandLine() throws IOException {
    for (String ttl : List.of("3600", "1h", "59m+60s")) {
      Instant before = Instant.now();
      ask("PUT /v1/kv/brief?ttl=" + ttl, "v");
      long expiry = Long.parseLong(ask("GET /v1/kv/brief", "").header("quorate-expires-at-ms"));
      assertThat(Instant.ofEpochMilli(expiry))
          .isBetween(before.plusSeconds(3599), Instant.now().plusSeconds(3601));
    }
    ask("PUT /v1/kv/created?ttl=1h", "v", "If-None-Match: *");
    assertThat(quorate.keyValue().get("created").orElseThrow().expiresAt()).isPresent();
    for (String query : List.of("ttl", "ttl=0", "ttl=-1", "ttl=soon", "ttl=1&ttl=2", "tll=1")) {
      ask("PUT /v1/kv/never?" + query, "v").assertRefused(400, "invalid_argument");
    }
    assertThat(quorate.keyValue().get("never")).isEmpty();
  }

  @Test
  void otherTypesMethodsAndPathsAreRefused() throws IOException {
    quorate.counter("hits").add(1);
    ask("GET /v1/kv/hits", "").assertRefused(400, "failed_precondition");
    Answer post = ask("POST /v1/kv/hits", "x");
    post.assertRefused(405, "PUT");
    assertThat(post.header("allow")).isEqualTo("GET, HEAD, PUT, DELETE");
    ask("GET /metrics", "").assertRefused(404, "try /v1/kv/NAME");
  }

  @Test
  void oneConnectionServesRequestsInOrderAlsoWhenTheyAreSentAhead() throws IOException {
    try (HttpSocket socket = new HttpSocket(api)) {
      socket.send(
          head("HEAD /v1/kv/order")
              + request("PUT /v1/kv/order", "one", LONG_TIMEOUT)
              + head("HEAD /v1/kv/order")
              + head("GET /nowhere")
              + head("PUT /v1/kv/order", "Transfer-Encoding: chunked", LONG_TIMEOUT)
              + "1\r\nt\r\n2\r\nwo\r\n0\r\n\r\n"
              + head("GET /v1/kv/order", "Connection: close"));
      assertThat(socket.answerHead().status()).isEqualTo(404);
      assertThat(socket.answer().status()).isEqualTo(200);
      assertThat(socket.answerHead().header("content-length")).isEqualTo("3");
      assertThat(socket.answer().status()).isEqualTo(404);
      assertThat(socket.answer().status()).isEqualTo(200);
      assertThat(socket.answer().body()).isEqualTo("two");
      assertThat(socket.rest()).isEmpty();
    }
  }

  @Test
  void clientThatAsksFirstIsToldWhetherToSendItsBody() throws IOException {
    try (HttpSocket socket = new HttpSocket(api)) {
      String expect = "Expect: 100-continue";
      socket.send(head("PUT /v1/kv/asked", expect, "Content-Length: 1", LONG_TIMEOUT));
      assertThat(socket.answer().status()).isEqualTo(100);
      assertThat(socket.send("v").answer().status()).isEqualTo(200);
      socket.send(head("PUT /v1/kv/asked", expect, "Content-Length: 9000000000"));
      socket.answer().assertRefused(413, "resource_exhausted");
    }
  }

  @Test
  void webPagesCanNeitherReadNorWrite() throws IOException {
    ask("PUT /v1/kv/page", "<script>alert(1)</script>", "Content-Type: text/html");
    for (String foreign :
        List.of(
            "Origin: https://other.example",
            "Origin: http://127.0.0.1:3000",
            "Origin: null",
            "Sec-Fetch-Site: cross-site",
            "Sec-Fetch-Site: same-site",
            "Host: rebound.example:" + api.port(),
            "Host: 127.0.0.1.rebound.example",
            "Host: localhost.rebound.example")) {
      for (String method : List.of("GET", "PUT", "DELETE", "OPTIONS")) {
        Answer answer = ask(method + " /v1/kv/page", "", foreign);
        answer.assertRefused(403, "permission_denied");
        assertThat(answer.headers().keySet()).noneMatch(name -> name.startsWith("access-control"));
      }
      ask("POST /quorate.v1.KeyValue/Delete", "{\"key\":\"page\"}", HttpSocket.JSON, foreign)
          .assertRefused(403, "permission_denied");
    }
    // These are all the types that a form can send, here as from a browser that names no origin.
    for (String type :
        List.of("text/plain", "application/x-www-form-urlencoded", "multipart/form-data")) {
      ask("POST /quorate.v1.KeyValue/Delete", "{\"key\":\"page\"}", "Content-Type: " + type)
          .assertRefused(415, "application/json");
    }
    ask("POST /quorate.v1.KeyValue/Delete", "{\"key\":\"page\"}").assertRefused(415, "json");

    for (String own : List.of("Host: LocalHost:1", "Host: [::1]:8401", "Sec-Fetch-Site: none")) {
      Answer page = ask("GET /v1/kv/page", "", own, "Accept: text/html");
      assertThat(page.body()).startsWith("<script>");
      assertThat(page.headers())
          .containsEntry("content-type", "application/octet-stream")
          .containsEntry("x-content-type-options", "nosniff")
          .containsEntry("cross-origin-resource-policy", "same-origin");
    }
  }
}
