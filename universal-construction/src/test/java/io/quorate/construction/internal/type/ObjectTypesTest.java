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
    "value, STATE, NONE",
    "counter, STATE, NONE",
    "object:json:value, STATE, NONE",
    "classic:long, REGISTERS, NONE",
    "lock, STATE, LEASES",
    "semaphore, STATE, LEASES",
    "election, STATE, LEASES",
    "queue, STATE_AND_PARTS, QUEUE",
    "queue-segment, PART, QUEUE",
    "members, STATE, MEMBERSHIP",
    "'', STATE, NONE",
    "value:later, STATE, NONE"
  })
  void storedNameSelectsItsTypeWhichToleratesADamagedState(
      String name, ObjectType.Layout layout, ObjectType.Maintenance maintenance) {
    ObjectState damaged = new ObjectState(name, new byte[] {9}, 1);
    ObjectType type = ObjectTypes.of(damaged);
    assertThat(type.isGranted(damaged, 1)).isFalse();
    assertThat(type.delete(damaged, 2).isAbsent()).isTrue();
    assertThat(type.layout()).isEqualTo(layout);
    assertThat(type.maintenance()).isEqualTo(maintenance);
    assertThat(type.leases(damaged)).isEmpty();
    assertThat(type.expireLeases(damaged, Set.of(), 2)).isSameAs(damaged);
    assertThat(type.watchersToNotify(damaged).test(7)).isTrue();
  }
}
