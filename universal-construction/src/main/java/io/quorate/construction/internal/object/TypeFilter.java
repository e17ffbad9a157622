package io.quorate.construction.internal.object;

import io.quorate.construction.internal.cell.Limits;

/**
 * The types of object that a call is about.
 *
 * @param text the name of one type or, if {@code isPrefix}, the start of the names of several
 */
public record TypeFilter(String text, boolean isPrefix) {
  public static final TypeFilter ANY = new TypeFilter("", true);

  public static TypeFilter exactly(String type) {
    return new TypeFilter(type, false);
  }

  /** No filter matches the empty type, which is that of an absent object. */
  public boolean matches(String type) {
    return !type.isEmpty() && (isPrefix ? type.startsWith(text) : type.equals(text));
  }

  /**
   * Whether the object exists.
   *
   * @throws TypeMismatch if it exists as a type that does not match
   */
  public boolean existsIn(ObjectState state) {
    if (!state.isAbsent() && !matches(state.type())) {
      throw new TypeMismatch(state.type(), isPrefix ? text + "*" : text);
    }
    return !state.isAbsent();
  }

  public void write(BinaryWriter out) {
    out.putByte(isPrefix ? 1 : 0).putText(text);
  }

  public static TypeFilter read(BinaryReader in) {
    boolean isPrefix = in.getUnsignedByte() != 0;
    return new TypeFilter(in.getShortText(Limits.MAX_TYPE_BYTES), isPrefix);
  }
}
