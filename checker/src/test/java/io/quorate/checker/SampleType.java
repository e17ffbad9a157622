package io.quorate.checker;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.Set;

/**
 * The types that random histories are made of. Each has its operations, and an implementation that
 * shares no code with its model.
 */
enum SampleType {
  REGISTER(Models.register(), "read", "read", "write", "cas"),
  KEY_VALUE(Models.keyValue(), "get", "get", "put", "append", "delete", "cas"),
  COUNTER(Models.counter(), "read", "add", "add"),
  QUEUE(Models.queue(), "enqueue", "dequeue"),
  STACK(Models.stack(), "push", "pop"),
  SET(Models.set(), "add", "add", "remove", "contains", "read"),
  MUTEX(Models.mutex(), "acquire", "release"),
  VERSIONED(new VersionedModel(true), "get", "get", "get", "put", "put", "cas", "cas", "delete");

  @SuppressWarnings("ImmutableEnumChecker") // Models and List.of are immutable.
  final Model<?, Op, Object> model;

  private final String operations;

  SampleType(Model<?, Op, Object> model, String... operations) {
    this.model = model;
    this.operations = String.join(" ", operations);
  }

  /** One key's object. */
  final class Instance {
    private final String[] names = operations.split(" ", -1);
    private final Deque<Object> elements = new ArrayDeque<>();
    private final Set<Object> set = new HashSet<>();
    private Object value;
    private long number;

    Op randomOp(Random random, int values) {
      String name = names[random.nextInt(names.length)];
      long any = random.nextInt(values);
      Object argument =
          switch (name) {
            case "read", "get", "delete", "dequeue", "pop", "acquire", "release" -> null;
            case "put", "append" -> "v" + any;
            case "cas" -> List.of(expectation(random, values), any);
            default -> SampleType.this == COUNTER ? 1 + any % 5 : any;
          };
      return Op.of(name, argument);
    }

    private Object expectation(Random random, int values) {
      if (SampleType.this == VERSIONED) {
        return value == null ? 0 : number;
      }
      return value != null && random.nextBoolean() ? value : random.nextInt(values);
    }

    Object perform(Op op, Random random) {
      return switch (SampleType.this) {
        case REGISTER, KEY_VALUE -> register(op);
        case COUNTER -> number += op.argument() == null ? 0 : (Long) op.argument();
        case QUEUE ->
            op.argument() == null ? elements.pollFirst() : elements.offerLast(op.argument());
        case STACK ->
            op.argument() == null ? elements.pollLast() : elements.offerLast(op.argument());
        case SET -> set(op);
        case MUTEX -> !Objects.equals(replace(op.name().equals("acquire") ? "held" : null), value);
        case VERSIONED -> versioned(op, random);
      };
    }

    private Object register(Op op) {
      if (op.argument() instanceof List<?> pair) {
        boolean matches = pair.get(0).equals(value);
        value = matches ? pair.get(1) : value;
        return matches;
      }
      return switch (op.name()) {
        case "read", "get" -> value;
        case "delete" -> replace(null) != null;
        case "append" -> replace(Objects.toString(value, "") + op.argument()) != null;
        default -> replace(op.argument()) != null;
      };
    }

    private Object set(Op op) {
      return switch (op.name()) {
        case "add" -> set.add(op.argument());
        case "remove" -> set.remove(op.argument());
        case "contains" -> set.contains(op.argument());
        default -> List.copyOf(set);
      };
    }

    private Object versioned(Op op, Random random) {
      if (op.name().equals("get")) {
        return value == null ? null : List.of(value, number);
      }
      if (op.argument() instanceof List<?> pair
          && !pair.get(0).equals(value == null ? 0 : number)) {
        return 0L;
      }
      value = op.argument() instanceof List<?> pair ? pair.get(1) : op.argument();
      number += 1 + random.nextInt(3);
      return value == null ? null : number;
    }

    private Object replace(Object next) {
      Object before = value;
      value = next;
      return before;
    }
  }
}
