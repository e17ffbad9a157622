package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Item;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The values and counters of one state area. Changes stay in memory until the next checkpoint
 * writes them to the disk.
 */
final class ItemStore {
  private final Disk disk;
  private final KeyLayout.StateArea area;

  /**
   * Holds durable items only. An entry may be outdated while {@link #changed} or {@link #saving}
   * has the same name, so those are asked first.
   */
  private final Map<ItemName, Item> cache;

  private Map<ItemName, Item> changed = new LinkedHashMap<>();
  private Map<ItemName, Item> saving = Map.of();

  ItemStore(Disk disk, KeyLayout.StateArea area, Map<ItemName, Item> cache) {
    this.disk = disk;
    this.area = area;
    this.cache = cache;
  }

  Item get(ItemName name) {
    Item item = changed.get(name);
    if (item == null) {
      item = saving.get(name);
    }
    if (item == null) {
      item = cache.get(name);
    }
    if (item == null) {
      item = KeyLayout.parse(Item.parser(), disk.read(area.item(name)));
      cache.put(name, item);
    }
    return item;
  }

  void put(ItemName name, Item item) {
    changed.put(name, item);
  }

  /** Writes the changed items to the disk. The previous save must be durable already. */
  void save(GroupCommitWriter writer) {
    saving = changed;
    changed = new LinkedHashMap<>();
    saving.forEach((name, item) -> writer.put(area.item(name), item.toByteString()));
    writer.afterSync(
        () -> {
          cache.putAll(saving);
          saving = Map.of();
        });
  }
}
