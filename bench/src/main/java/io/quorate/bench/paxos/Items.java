package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Item;
import java.util.LinkedHashMap;
import java.util.Map;

/** The values and counters on one shelf. Changes stay in memory until the next checkpoint. */
final class Items {
  private final Disk disk;
  private final Layout.Shelf shelf;

  /** Holds durable items only. An entry may be outdated while a map below has its name. */
  private final Map<Name, Item> cache;

  private Map<Name, Item> changed = new LinkedHashMap<>();
  private Map<Name, Item> saving = Map.of();

  Items(Disk disk, Layout.Shelf shelf, Map<Name, Item> cache) {
    this.disk = disk;
    this.shelf = shelf;
    this.cache = cache;
  }

  Item get(Name name) {
    Item item = changed.get(name);
    if (item == null) {
      item = saving.get(name);
    }
    if (item == null) {
      item = cache.get(name);
    }
    if (item == null) {
      item = Layout.parse(Item.parser(), disk.read(shelf.item(name)));
      cache.put(name, item);
    }
    return item;
  }

  void put(Name name, Item item) {
    changed.put(name, item);
  }

  /** The save before this one must be durable. */
  void save(Journal journal) {
    saving = changed;
    changed = new LinkedHashMap<>();
    saving.forEach((name, item) -> journal.put(shelf.item(name), item.toByteString()));
    journal.afterSync(
        () -> {
          cache.putAll(saving);
          saving = Map.of();
        });
  }
}
