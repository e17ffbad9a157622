package io.quorate.construction.internal.type.user;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.ObjectType;
import io.quorate.construction.internal.object.TypeFilter;
import io.quorate.primitives.Codec;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;

/**
 * The objects that run the classic construction. Their state is in registers, so the object of
 * their name is empty, and only keeps that name from being used as another type.
 */
public final class ClassicType implements ObjectType {
  private static final String PREFIX = "classic:";

  public static final TypeFilter FILTER = new TypeFilter(PREFIX, true);

  /**
   * Registers cannot be removed, so a deletion leaves these bytes as the state, and handles take
   * them for their initial state. They were drawn at random.
   */
  private static final byte[] DELETED = HexFormat.of().parseHex("00f1c7d2a94be6385d0c9e7ab3416f28");

  @Override
  public List<String> names() {
    return List.of(PREFIX);
  }

  @Override
  public Layout layout() {
    return Layout.REGISTERS;
  }

  @Override
  public String usage() {
    return "Use classicObject(...) with a codec of that type in Java";
  }

  /** The type that an object with this codec records. */
  public static String nameOf(Codec<?> codec) {
    return UserType.nameOf(PREFIX, codec.type());
  }

  public static byte[] deletedState() {
    return DELETED.clone();
  }

  public static boolean isDeleted(byte[] state) {
    return Arrays.equals(state, DELETED);
  }

  /** Records the type under the name. The new version makes a deletion that is under way fail. */
  public record Register(String type) implements Command<Boolean> {
    @Override
    public Transition<ObjectState, Boolean> apply(ObjectState state, long version) {
      return Transition.to(new ObjectState(type, new byte[0], version), state.existsAs(type));
    }
  }
}
