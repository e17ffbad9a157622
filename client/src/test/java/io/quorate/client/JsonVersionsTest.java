package io.quorate.client;

import static io.quorate.client.contract.Fixtures.bytes;
import static io.quorate.client.contract.Fixtures.refused;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.quorate.construction.internal.codec.StoredState;
import io.quorate.primitives.Codec;
import io.quorate.primitives.RegisterCodecs;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** An older version of a record updates a state that a newer one wrote. */
class JsonVersionsTest {
  record Item(String id, int count) {}

  record Items(List<Item> open, List<Item> done) {}

  private static final String TWO_ITEMS =
      "{'open':[{'id':'a','count':1,'x':'A'},{'id':'b','count':1,'x':'B'}],'done':[]}";

  @Test
  void unknownFieldsAreKeptExactly() {
    String unknown =
        "'n':[1.10,-0.0,1e400,123456789012345678901234567890],'o':{'a/~':null,'':'\\n'},'z':null}";
    assertThat(update(Item.class, "{'id':'a','count':1," + unknown, item -> new Item("b", 2)))
        .isEqualTo("{'id':'b','count':2," + unknown);
  }

  @Test
  void fieldsFollowAnElementThatIsMovedOrEdited() {
    assertThat(edit(TWO_ITEMS, s -> Collections.reverse(s.open)))
        .isEqualTo(
            "{'open':[{'id':'b','count':1,'x':'B'},{'id':'a','count':1,'x':'A'}],'done':[]}");
    assertThat(edit(TWO_ITEMS, s -> s.done.add(s.open.remove(0))))
        .isEqualTo("{'open':[{'id':'b','count':1,'x':'B'}],'done':[{'id':'a','count':1,'x':'A'}]}");
    assertThat(edit(TWO_ITEMS, s -> s.open.set(1, new Item("b", 2))))
        .isEqualTo(
            "{'open':[{'id':'a','count':1,'x':'A'},{'id':'b','count':2,'x':'B'}],'done':[]}");
    assertThat(update(Items.class, TWO_ITEMS, s -> new Items(List.of(new Item("b", 1)), s.done)))
        .isEqualTo("{'open':[{'id':'b','count':1,'x':'B'}],'done':[]}");
    assertThat(edit(TWO_ITEMS.replace("'b'", "'a'"), s -> s.open.remove(0)))
        .isEqualTo("{'open':[{'id':'a','count':1,'x':'B'}],'done':[]}");
  }

  @Test
  void elementThatMayBeAnotherIsRefused() {
    refused(() -> edit(TWO_ITEMS, s -> s.open.set(1, new Item("c", 1))), "Items.open[1].x ");
    refused(
        () -> edit(TWO_ITEMS, s -> s.done.add(new Item(s.open.remove(0).id, 2))),
        "Items.open[0].x ");
    refused(
        () ->
            update(
                Items.class,
                TWO_ITEMS.replace("'b'", "'a'"),
                s -> new Items(List.of(new Item("a", 1)), s.done)),
        "Items.open[0].x ");
    assertThat(
            edit(
                "{'open':[{'id':'a','count':1,'x':null}],'done':[]}",
                s -> s.open.set(0, new Item("c", 1))))
        .isEqualTo("{'open':[{'id':'c','count':1}],'done':[]}");
  }

  record Account(long cents) {}

  record Pair(Account left, Account right) {}

  @Test
  void swapIsToldFromATransferThatLooksTheSame() {
    String stored = "{'left':{'cents':5,'x':'L'},'right':{'cents':6,'x':'R'}}";
    assertThat(update(Pair.class, stored, p -> new Pair(p.right, p.left)))
        .isEqualTo("{'left':{'cents':6,'x':'R'},'right':{'cents':5,'x':'L'}}");
    assertThat(update(Pair.class, stored, p -> new Pair(new Account(6), new Account(5))))
        .isEqualTo("{'left':{'cents':6,'x':'L'},'right':{'cents':5,'x':'R'}}");
    refused(
        () -> update(Pair.class, stored, p -> new Pair(new Account(0), p.left)), "Pair.left.x ");
  }

  sealed interface Step {}

  record Paid(long cents) implements Step {}

  record Refunded(long cents) implements Step {}

  record Order(Optional<Step> step) {}

  @Test
  void fieldsStayWithTheirVariant() {
    String paid = "{'@type':'Paid','cents':1,'x':1}";
    assertThat(update(Step.class, paid, s -> new Paid(2)))
        .isEqualTo("{'@type':'Paid','cents':2,'x':1}");
    assertThat(update(Step.class, paid, s -> new Refunded(1)))
        .isEqualTo("{'@type':'Refunded','cents':1}");
    assertThat(
            update(Order.class, "{'step':" + paid + "}", o -> new Order(Optional.of(new Paid(2)))))
        .isEqualTo("{'step':{'@type':'Paid','cents':2,'x':1}}");
  }

  record Unique(int n, Set<Item> items) {}

  @Test
  void setThatWouldMergeTwoElementsIsRefused() {
    String stored = "{'n':0,'items':[{'id':'a','count':1,'x':1},{'id':'a','count':1,'x':2}]}";
    refused(() -> update(Unique.class, stored, u -> new Unique(1, u.items)), "Unique.items[1].x ");
  }

  record Recent(List<Map<String, Integer>> samples) {
    Recent {
      samples = List.copyOf(samples.subList(Math.max(0, samples.size() - 1), samples.size()));
    }
  }

  @Test
  void whatAConstructorDropsIsNotUnknown() {
    for (int keys : new int[] {1, 100}) {
      String dropped =
          IntStream.range(0, keys).mapToObj(i -> "'" + i + "':0").collect(Collectors.joining(","));
      assertThat(
              update(
                  Recent.class, "{'samples':[{" + dropped + "},{}]}", r -> new Recent(List.of())))
          .isEqualTo("{'samples':[]}");
    }
  }

  @JsonIgnoreProperties(ignoreUnknown = true)
  @JsonInclude(JsonInclude.Include.NON_NULL)
  record Renamed(@JsonAlias("old") int count, String note) {}

  @Test
  void knownFieldIsNotMistakenForAnUnknownOne() {
    assertThat(update(Renamed.class, "{'old':1,'note':'n','x':1}", r -> new Renamed(2, null)))
        .isEqualTo("{'count':2,'x':1}");
  }

  static final class Bean {
    public int count;
    public List<Bean> children = new ArrayList<>();
  }

  @Test
  void mutableClassWithOwnMapperKeepsThem() {
    Codec<Bean> codec = Codecs.json(Bean.class, new ObjectMapper()).withType("json:Other");
    String stored = "{'children':[{'count':1,'x':'A'},{'count':1,'x':'B'}],'y':1}";
    UnaryOperator<Bean> operation =
        bean -> {
          bean.children.remove(0);
          bean.children.get(0).count++;
          return bean;
        };
    assertThat(update(codec, stored, operation))
        .isEqualTo("{'count':0,'children':[{'count':2,'children':[],'x':'B'}],'y':1}");
  }

  @Test
  void codecAroundTheJsonCodecReadsButRefusesToWrite() {
    Codec<Long> cents =
        RegisterCodecs.mapped(Codecs.json(Account.class), Account::new, Account::cents);
    assertThat(update(cents, "{'cents':1}", n -> n + 1)).isEqualTo("{'cents':2}");
    assertThat(update(cents, "{'cents':1,'x':1}", n -> n)).isEqualTo("{'cents':1,'x':1}");
    refused(() -> update(cents, "{'cents':1,'x':1}", n -> n + 1), "Account.x ");
  }

  record Shop(
      int day, List<Item> list, Set<Item> set, Map<String, Item> map, Optional<Item> best) {}

  record NewItem(String id, int count, String label) {}

  record NewShop(
      int day,
      List<NewItem> list,
      Set<NewItem> set,
      Map<String, NewItem> map,
      Optional<NewItem> best,
      String label) {}

  /** The newer version labels every item with its id. No label may be lost, or go to another. */
  @Test
  void twoVersionsShareAStateAndLoseNothing() {
    Codec<Shop> older = Codecs.json(Shop.class);
    Codec<NewShop> newer = Codecs.json(NewShop.class);
    Random random = new Random(1);
    int written = 0;
    for (int run = 0; run < 60; run++) {
      byte[] state = older.encode(new Shop(0, List.of(), Set.of(), Map.of(), Optional.empty()));
      for (int step = 0; step < 25; step++) {
        StoredState<NewShop> labelled = new StoredState<>(newer, state);
        state = labelled.replaceWith(withLabels(labelled.value()));
        StoredState<Shop> stored = new StoredState<>(older, state);
        String newId = "id" + step;
        int changes = 1 + random.nextInt(3);
        Shop next = stored.value();
        for (int i = 0; i < changes; i++) {
          next = change(next, new Item(newId + "/" + i, 0), random);
        }
        try {
          state = stored.replaceWith(next);
        } catch (IllegalArgumentException refused) {
          assertThat(refused).hasMessageContaining(".label is unknown");
          assertThat(changes).as("a single change is never in doubt").isGreaterThan(1);
          continue;
        }
        written++;
        NewShop read = newer.decode(state);
        assertThat(older.decode(state)).isEqualTo(next);
        assertThat(read.label).isEqualTo("shop");
        Stream.of(read.list, read.set, read.map.values(), read.best.stream().toList())
            .flatMap(Collection::stream)
            .forEach(
                item ->
                    assertThat(item.label)
                        .isEqualTo(item.id.startsWith(newId + "/") ? null : item.id));
      }
    }
    assertThat(written).as("of 1,500 updates").isGreaterThan(1000);
  }

  private static NewShop withLabels(NewShop shop) {
    UnaryOperator<NewItem> label = item -> new NewItem(item.id, item.count, item.id);
    Map<String, NewItem> map = new TreeMap<>(shop.map);
    map.replaceAll((key, item) -> label.apply(item));
    return new NewShop(
        shop.day,
        shop.list.stream().map(label).toList(),
        new LinkedHashSet<>(shop.set.stream().map(label).toList()),
        map,
        shop.best.map(label),
        "shop");
  }

  private static Shop change(Shop shop, Item fresh, Random random) {
    List<Item> list = new ArrayList<>(shop.list);
    Set<Item> set = new HashSet<>(shop.set);
    Map<String, Item> map = new TreeMap<>(shop.map);
    Optional<Item> best = shop.best;
    UnaryOperator<Item> edit = item -> new Item(item.id, item.count + 1);
    int index = random.nextInt(list.size() + 1);
    switch (index == list.size() ? 0 : random.nextInt(10)) {
      case 0, 1 -> list.add(index, fresh);
      case 2 -> list.remove(index);
      case 3 -> Collections.shuffle(list, random);
      case 4 -> list.set(index, edit.apply(list.get(index)));
      case 5 -> set.add(list.remove(index));
      case 6 -> map.put(list.get(index).id, list.remove(index));
      case 7 -> map.replaceAll((key, item) -> edit.apply(item));
      case 8 -> best = best.isEmpty() ? Optional.of(list.remove(index)) : best.map(edit);
      default -> {
        list.addAll(set);
        set.clear();
      }
    }
    return new Shop(shop.day + 1, list, set, map, best);
  }

  private static String edit(String stored, Consumer<Items> mutation) {
    return update(
        Items.class,
        stored,
        items -> {
          mutation.accept(items);
          return items;
        });
  }

  private static <T> String update(Class<T> type, String stored, UnaryOperator<T> operation) {
    return update(Codecs.json(type), stored, operation);
  }

  /** The JSON is in single quotes, to spare the escapes. */
  private static <T> String update(Codec<T> codec, String stored, UnaryOperator<T> operation) {
    StoredState<T> state = new StoredState<>(codec, bytes(stored.replace('\'', '"')));
    return new String(state.replaceWith(operation.apply(state.value())), UTF_8).replace('"', '\'');
  }
}
