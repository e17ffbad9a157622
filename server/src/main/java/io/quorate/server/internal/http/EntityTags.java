package io.quorate.server.internal.http;

import com.google.common.base.Splitter;
import com.google.common.primitives.Longs;
import io.netty.handler.codec.http.HttpRequest;
import java.util.List;
import java.util.Optional;

/** The tags of an If-Match or If-None-Match header. A key's tag is its version, in quotes. */
record EntityTags(List<String> tags) {
  /** No key reaches this version, so a comparison with it fails. */
  private static final long NO_VERSION = Long.MAX_VALUE;

  /** Empty if the request has no such header. */
  static Optional<EntityTags> in(HttpRequest request, String header) {
    List<String> lines = request.headers().getAll(header);
    if (lines.isEmpty()) {
      return Optional.empty();
    }
    List<String> tags =
        Splitter.on(',').trimResults().omitEmptyStrings().splitToList(String.join(",", lines));
    if (tags.isEmpty()) {
      throw RefusedRequestException.invalid(header + " is empty");
    }
    return Optional.of(new EntityTags(tags));
  }

  static String of(long version) {
    return "\"" + version + "\"";
  }

  boolean isAny() {
    return tags.equals(List.of("*"));
  }

  /** The comparison of If-Match, which no weak tag passes. */
  boolean matchStrongly(long version) {
    return isAny() || tags.stream().anyMatch(tag -> versionOf(tag) == version);
  }

  /** The comparison of If-None-Match. */
  boolean matchWeakly(long version) {
    return new EntityTags(tags.stream().map(tag -> tag.replaceFirst("^W/", "")).toList())
        .matchStrongly(version);
  }

  /** The version that a write expects. */
  long onlyVersion() {
    if (tags.size() > 1 || isAny()) {
      throw RefusedRequestException.invalid("for this write, If-Match must be one version");
    }
    return versionOf(tags.get(0));
  }

  /**
   * The quotes may be missing, since a shell so easily eats them. Any other tag is one that no key
   * has. That includes 0, which to the handlers would mean that the key is absent.
   */
  private static long versionOf(String tag) {
    boolean quoted = tag.length() > 1 && tag.startsWith("\"") && tag.endsWith("\"");
    Long version = Longs.tryParse(quoted ? tag.substring(1, tag.length() - 1) : tag);
    return version != null && version > 0 ? version : NO_VERSION;
  }
}
