package io.quorate.construction.internal.type.user;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.ObjectType;
import io.quorate.primitives.Codec;
import java.util.List;

/**
 * The objects that run the classic construction. Their state is in registers, so the object of
 * their name is empty, and only keeps that name from being used as another type.
 */
public final class ClassicType implements ObjectType {
  private static final String PREFIX = "classic:";

  @Override
  public List<String> names() {
    return List.of(PREFIX);
  }

  @Override
  public Layout layout() {
    return Layout.REGISTERS;
  }

  /** The type that an object with this codec records. */
  public static String nameOf(Codec<?> codec) {
    return UserType.nameOf(PREFIX, codec);
  }

  /** The inverse of {@link #nameOf}. */
  public static String codecTypeOf(ObjectState state) {
    return state.type().substring(PREFIX.length());
  }

  /** Records the type under the name, unless it is there already. */
  public record Register(String type) implements Command<Boolean> {
    @Override
    public Transition<ObjectState, Boolean> apply(ObjectState state, long version) {
      return Transition.to(
          state.existsAs(type) ? state : new ObjectState(type, new byte[0], version), true);
    }
  }
}
