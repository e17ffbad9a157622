package io.quorate.cli.internal.importing;

import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.ObjectNames;

/**
 * What one entry of a file asks to store.
 *
 * @param type the type that the object records
 * @param expiresAt in microseconds since 1970, or 0 for never
 * @param leased whether it was bound to a lease in the system that it comes from
 */
@SuppressWarnings("ArrayRecordComponent") // Nobody compares entries.
record ImportEntry(String name, String type, byte[] state, long expiresAt, boolean leased) {
  ImportEntry {
    ObjectNames.checkName(name);
    Limits.checkValue("value", state);
  }
}
