package io.quorate.construction.internal.type;

import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.ObjectType;
import io.quorate.construction.internal.type.counter.CounterType;
import io.quorate.construction.internal.type.queue.QueueType;
import io.quorate.construction.internal.type.queue.SegmentType;
import io.quorate.construction.internal.type.semaphore.SemaphoreType;
import io.quorate.construction.internal.type.user.ClassicType;
import io.quorate.construction.internal.type.user.UserType;
import io.quorate.construction.internal.type.value.ValueType;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The registry of all types of object. A new type is added to {@link #ALL}. */
public final class ObjectTypes {
  /** The type of the object that decides the members. Its commands are in the client module. */
  public static final String MEMBERS = "members";

  /** Deleted objects, the record of a restore, and the types of later releases. */
  private static final ObjectType OTHER = List::of;

  private static final List<ObjectType> ALL =
      List.of(
          new ValueType(),
          new CounterType(),
          new UserType(),
          new ClassicType(),
          new SemaphoreType(),
          new QueueType(),
          new SegmentType(),
          new MembersType());

  private static final Map<String, ObjectType> BY_NAME =
      ALL.stream()
          .flatMap(type -> type.names().stream().map(name -> Map.entry(name, type)))
          .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, Map.Entry::getValue));

  private ObjectTypes() {}

  /** The type that an object records under this name. */
  public static ObjectType named(String name) {
    int colon = name.indexOf(':');
    return BY_NAME.getOrDefault(colon < 0 ? name : name.substring(0, colon + 1), OTHER);
  }

  public static ObjectType of(ObjectState state) {
    return named(state.type());
  }

  private static final class MembersType implements ObjectType {
    @Override
    public List<String> names() {
      return List.of(MEMBERS);
    }

    @Override
    public Maintenance maintenance() {
      return Maintenance.MEMBERSHIP;
    }
  }
}
