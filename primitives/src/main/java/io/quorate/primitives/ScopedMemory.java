package io.quorate.primitives;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Optional;
import java.util.function.Supplier;

/** A view of the registers of {@code parent} whose names start with {@code prefix}. */
record ScopedMemory(Memory parent, String prefix) implements Memory {
  private static final int NAME_LIMIT = 200;

  /** Returns the name, or throws if some kind of memory could not store it. */
  static String checkName(String name) {
    if (name.isEmpty()) {
      throw new IllegalArgumentException("the name of a register or scope cannot be empty");
    }
    if (name.indexOf('\0') >= 0) {
      throw new IllegalArgumentException("the name of a register or scope cannot contain NUL");
    }
    // A char takes at most three bytes, so most names need no encoding.
    if (name.length() > NAME_LIMIT / 3 && name.getBytes(UTF_8).length >= NAME_LIMIT) {
      throw new IllegalArgumentException(
          "a register's name, with its scopes, must be under " + NAME_LIMIT + " bytes: " + name);
    }
    return name;
  }

  @Override
  public <T> Register<T> register(String name, T initial, Codec<T> codec) {
    return parent.register(checkName(prefix + checkName(name)), initial, codec);
  }

  @Override
  public Memory scope(String name) {
    return new ScopedMemory(parent, prefix + checkName(name) + "/");
  }

  @Override
  public void backOff(int failures) {
    parent.backOff(failures);
  }

  @Override
  public <T> T poll(Supplier<Optional<T>> attempt) {
    return parent.poll(attempt);
  }

  @Override
  public long newIdentity() {
    return parent.newIdentity();
  }
}
