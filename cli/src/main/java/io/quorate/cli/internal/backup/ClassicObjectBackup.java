package io.quorate.cli.internal.backup;

import io.quorate.client.ClassicHandle;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.type.user.ClassicType;
import io.quorate.construction.internal.type.user.UserType;
import io.quorate.primitives.Codec;
import java.util.Optional;
import java.util.function.Function;

/**
 * Copies classic objects by their state, and not by their registers. Registers that are read one
 * after another while the object is in use would match no single moment, and could restore to a
 * state that the object never had.
 */
final class ClassicObjectBackup {

  /** Stands for the state before the first update, which only the object's users know. */
  private static final byte[] UNTOUCHED = ClassicType.deletedState();

  private ClassicObjectBackup() {}

  /** Reads linearizably, as any user does. Returns nothing if the object was never updated. */
  static Optional<BackupEntry> read(RetryingAdminClient admin, String name, ObjectState state) {
    String type = UserType.codecTypeOf(state.type());
    byte[] bytes = use(admin, name, type, ClassicHandle::read);
    return ClassicType.isDeleted(bytes)
        ? Optional.empty()
        : Optional.of(
            new BackupEntry(BackupEntry.Kind.CLASSIC, name, new ObjectState(type, bytes, 0)));
  }

  static void write(RetryingAdminClient admin, BackupEntry entry) {
    byte[] bytes = entry.state().bytes();
    String type = entry.state().type();
    use(admin, entry.name(), type, object -> object.invoke(old -> Transition.to(bytes, bytes)));
  }

  private static byte[] use(
      RetryingAdminClient admin,
      String name,
      String type,
      Function<ClassicHandle<byte[]>, byte[]> call) {
    Codec<byte[]> raw = Codec.of(type, bytes -> bytes, bytes -> bytes);
    try (ClassicHandle<byte[]> object = admin.client().classicObject(name, UNTOUCHED, raw)) {
      return admin.retrying(tries -> call.apply(object));
    }
  }
}
