package io.quorate.construction.internal.type;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.ObjectType;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ObjectTypesTest {
  @ParameterizedTest
  @CsvSource({
    "value, true, STATE, NONE",
    "counter, false, STATE, NONE",
    "object:json:value, false, STATE, NONE",
    "classic:long, false, REGISTERS, NONE",
    "lock, false, STATE, LEASES",
    "semaphore, false, STATE, LEASES",
    "election, false, STATE, LEASES",
    "queue, false, STATE_AND_PARTS, QUEUE",
    "queue-segment, false, PART, QUEUE",
    "members, false, STATE, MEMBERSHIP",
    "'', false, STATE, NONE",
    "value:later, false, STATE, NONE"
  })
  void storedNameSelectsItsTypeWhichToleratesADamagedState(
      String name, boolean isKey, ObjectType.Layout layout, ObjectType.Maintenance maintenance) {
    ObjectState damaged = new ObjectState(name, new byte[] {9}, 1);
    ObjectType type = ObjectTypes.of(damaged);
    assertThat(type.isKey()).isEqualTo(isKey);
    assertThat(type.layout()).isEqualTo(layout);
    assertThat(type.maintenance()).isEqualTo(maintenance);
    assertThat(type.parts("o", damaged)).isExhausted();
    assertThat(type.leases(damaged)).isEmpty();
    assertThat(type.expireLeases(damaged, Set.of(), 2)).isSameAs(damaged);
    assertThat(type.watchersToNotify(damaged).test(7)).isTrue();
  }
}
