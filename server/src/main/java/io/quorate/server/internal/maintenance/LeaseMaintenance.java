package io.quorate.server.internal.maintenance;

import io.quorate.construction.internal.maintenance.LeaseReaper;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.ObjectType;
import io.quorate.construction.internal.type.ObjectTypes;

/**
 * Shows a node's {@link LeaseReaper} the locks that it stores, and the tombstones that end them.
 */
public record LeaseMaintenance(LeaseReaper reaper) implements TypeMaintenance {
  @Override
  public boolean handles(String type) {
    return type.isEmpty() || ObjectTypes.named(type).maintenance() == ObjectType.Maintenance.LEASES;
  }

  @Override
  public boolean onObject(String name, ObjectState state) {
    return reaper.observe(name, state);
  }
}
