import io.quorate.checker.Checker;
import io.quorate.checker.Consistency;
import io.quorate.checker.Model;
import io.quorate.checker.Models;
import io.quorate.checker.Op;
import io.quorate.checker.Recorder;
import io.quorate.checker.Verdict;
import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import io.quorate.construction.objects.SharedArray;
import io.quorate.construction.objects.SharedQueue;
import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import io.quorate.primitives.RegisterCodecs;
import io.quorate.primitives.adaptive.SnapShot;
import io.quorate.primitives.collections.ListSet;
import io.quorate.primitives.collections.TreiberStack;
import io.quorate.primitives.consensus.AssignmentConsensus;
import io.quorate.primitives.consensus.CompareAndSetConsensus;
import io.quorate.primitives.consensus.Grafarius;
import io.quorate.primitives.consensus.QueueConsensus;
import io.quorate.primitives.consensus.Splitter;
import io.quorate.primitives.mutex.PetersonLock;
import io.quorate.primitives.resilient.AtomicSnapshot;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;

/** The part of the tour that stays in one JVM, on the user's own implementations of interfaces. */
final class LibraryTour {
  private LibraryTour() {}

  static void run() {
    algorithms(new OwnMemory());
    algorithms(Memory.local());
    objects();
    checker();
  }

  private static void algorithms(Memory memory) {
    Codec<String> strings = RegisterCodecs.STRING;
    memory.array("array", "", strings).at(3).write("third");
    Expect.equal("third", memory.scope("array").register("3", "", strings).startRead().get());
    Expect.equal(Splitter.Direction.STOP, new Splitter(memory.scope("splitter")).split(1));
    Expect.equal(
        new Grafarius.Outcome<>("a", true),
        new Grafarius<>(memory.scope("grafarius"), strings).adoptCommit(1, "a"));
    Expect.equal(Set.of("a"), new SnapShot<>(memory.scope("snap"), strings).snap("a"));

    var snapshot = new AtomicSnapshot<>(memory.scope("snapshot"), 2, "", strings);
    snapshot.write(1, "b");
    Expect.equal(List.of("", "b"), snapshot.snapshot());

    PetersonLock lock = new PetersonLock(memory.scope("lock"));
    lock.lock(0);
    lock.unlock(0);

    var balls = new SharedQueue<>(new OwnObject<>(QueueConsensus.INITIAL));
    var cells = new SharedArray<>(SharedObject.local(AssignmentConsensus.INITIAL));
    AtomicReference<String> cell = new AtomicReference<>();
    for (int process = 0; process < 2; process++) {
      String value = "from " + process;
      Expect.equal(
          "from 0",
          new QueueConsensus<>(memory.scope("queue"), strings, balls, process).propose(value));
      Expect.equal(
          "from 0",
          new AssignmentConsensus<>(memory.scope("cells"), strings, cells, process).propose(value));
      Expect.equal(
          "from 0", new CompareAndSetConsensus<String>(cell::compareAndExchange).propose(value));
    }
  }

  private static void objects() {
    for (SharedObject<Integer> object :
        List.of(SharedObject.local(1), SharedObject.classic(1), new OwnObject<>(1))) {
      Expect.equal(1, object.invokeAsync(state -> Transition.to(state + 1, state)).join());
      Expect.equal(2, object.readAsync().join());
    }
    ListSet<Integer> set = ListSet.lazy();
    Expect.that(set.insert(1) && set.contains(1) && set.remove(1));
    TreiberStack<String> stack = new TreiberStack<>();
    stack.push("top");
    Expect.equal(Optional.of("top"), stack.pop());
    Codec<List<Optional<Long>>> nested =
        RegisterCodecs.list(RegisterCodecs.optional(RegisterCodecs.LONG));
    List<Optional<Long>> value = List.of(Optional.of(7L), Optional.empty());
    Expect.equal(value, nested.decode(nested.encode(value)));
  }

  private static void checker() {
    Recorder<Op, Object> register = new Recorder<>();
    register.begin(0, Op.of("write", "a")).ok(null);
    register.begin(1, Op.of("read")).ok("a");
    Checker<Op, Object> checker =
        Checker.of(Models.register()).withConsistency(Consistency.LINEARIZABLE);
    Expect.that(checker.check(register.history()).isConsistent());

    Recorder<Integer, Integer> sums = new Recorder<>();
    sums.begin("a", 2).ok(2);
    sums.begin("b", 3).unknown();
    sums.begin("c", 1).ok(6);
    Expect.that(Checker.of(new OwnModel()).check(sums.history()).isConsistent());
    sums.begin("c", 1).ok(6);
    Expect.that(Checker.of(new OwnModel()).check(sums.history()) instanceof Verdict.Violation);
  }

  private static final class OwnMemory implements Memory {
    private final Map<String, byte[]> values = new HashMap<>();
    private long identities;

    @Override
    public <T> Register<T> register(String name, T initial, Codec<T> codec) {
      return new Register<>() {
        @Override
        public T read() {
          return values.containsKey(name) ? codec.decode(values.get(name)) : initial;
        }

        @Override
        public void write(T value) {
          values.put(name, codec.encode(value));
        }
      };
    }

    @Override
    public void backOff(int failures) {
      throw new AssertionError("a process that runs alone has nobody to wait for");
    }

    @Override
    public long newIdentity() {
      return ++identities;
    }
  }

  private static final class OwnObject<S> implements SharedObject<S> {
    private S state;

    OwnObject(S initial) {
      state = initial;
    }

    @Override
    public synchronized <R> R invoke(Function<? super S, Transition<S, R>> operation) {
      Transition<S, R> transition = operation.apply(state);
      state = transition.state();
      return transition.result();
    }

    @Override
    public synchronized S read() {
      return state;
    }
  }

  /** A sum, whose calls add to it and give the new total. */
  private static final class OwnModel implements Model<Integer, Integer, Integer> {
    @Override
    public Integer initial() {
      return 0;
    }

    @Override
    public Optional<Integer> step(Integer sum, Integer added, Integer total) {
      return Optional.of(sum + added).filter(next -> next.equals(total));
    }

    @Override
    public Integer stepUnknown(Integer sum, Integer added) {
      return sum + added;
    }
  }
}
