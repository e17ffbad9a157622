package io.quorate.server.internal.security;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import io.quorate.client.internal.security.SecretFile;
import io.quorate.client.internal.security.Token;
import io.quorate.server.internal.security.TokenPermissions.PrefixPermission;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The tokens that a node accepts, one on each line, such as {@code TOKEN write:jobs/* read:*}. The
 * star is required, so that a file that is read half-written never grants more than the whole one.
 * No error quotes the file, since any word in it may be a misplaced token.
 */
public final class TokenList {
  private static final String NODE = "node";
  private static final Pattern PERMISSION = Pattern.compile("(?i)(read|write|admin):([^*]*)\\*");
  private static final Splitter WORDS = Splitter.on(CharMatcher.whitespace()).omitEmptyStrings();

  private final Map<HashCode, TokenPermissions> permissions;
  private final Token nodeToken;

  private TokenList(Map<HashCode, TokenPermissions> permissions, Token nodeToken) {
    this.permissions = permissions;
    this.nodeToken = nodeToken;
  }

  static TokenList parse(SecretFile file) {
    Map<HashCode, TokenPermissions> permissions = new HashMap<>();
    Token nodeToken = null;
    List<String> lines = file.text().lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      List<String> words =
          WORDS.splitToStream(lines.get(i)).takeWhile(word -> !word.startsWith("#")).toList();
      if (words.isEmpty()) {
        continue;
      }
      try {
        Token token = Token.of(words.get(0));
        List<String> granted = words.subList(1, words.size());
        var earlier = permissions.put(digest(token.header()), parsePermissions(granted));
        checkArgument(earlier == null, "an earlier line has the same token");
        if (nodeToken == null && granted.stream().anyMatch(NODE::equalsIgnoreCase)) {
          nodeToken = token;
        }
      } catch (IllegalArgumentException e) {
        throw file.bad("line " + (i + 1) + ": " + e.getMessage());
      }
    }
    if (nodeToken == null) {
      throw file.bad("the nodes need a token for each other: add a line 'TOKEN node'");
    }
    return new TokenList(permissions, nodeToken);
  }

  /**
   * The digest of the token in an authorization header, or null if that has no bearer token. Tokens
   * are never compared, only their digests, and {@link HashCode#equals} takes constant time. So the
   * time of a look-up says nothing about how close a guess was.
   */
  public static @Nullable HashCode digestOf(@Nullable String header) {
    return header != null && header.regionMatches(true, 0, Token.SCHEME, 0, Token.SCHEME.length())
        ? digest(header)
        : null;
  }

  public TokenPermissions permissionsOf(HashCode digest) {
    return permissions.getOrDefault(digest, TokenPermissions.NONE);
  }

  /** What this node sends to its peers: the first of the nodes' tokens. */
  Token nodeToken() {
    return nodeToken;
  }

  private static HashCode digest(String header) {
    return Hashing.sha256().hashString(header.substring(Token.SCHEME.length()).strip(), UTF_8);
  }

  private static TokenPermissions parsePermissions(List<String> words) {
    checkArgument(!words.isEmpty(), "no right follows the token");
    return new TokenPermissions(words.stream().map(TokenList::parsePermission).toList());
  }

  private static PrefixPermission parsePermission(String word) {
    if (word.equalsIgnoreCase(NODE)) {
      return new PrefixPermission(Permission.ADMIN, "");
    }
    Matcher form = PERMISSION.matcher(word);
    checkArgument(form.matches(), "a right is read:PREFIX*, write:PREFIX*, admin:PREFIX* or node");
    return new PrefixPermission(
        Permission.valueOf(form.group(1).toUpperCase(Locale.ROOT)), prefix(form.group(2)));
  }

  private static String prefix(String escaped) {
    boolean badEscape = Pattern.compile("%(?!\\p{XDigit}{2})").matcher(escaped).find();
    checkArgument(!badEscape, "in a prefix, % begins an escape such as %20 or %25");
    String prefix = URLDecoder.decode(escaped.replace("+", "%2B"), UTF_8);
    boolean isText = prefix.indexOf('\uFFFD') < 0 && prefix.indexOf(0) < 0;
    checkArgument(isText, "a prefix must be text in UTF-8, without NUL");
    return prefix;
  }
}
