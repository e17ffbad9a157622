package io.quorate.construction.internal.pipelined;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ReceiptsTest {
  private static final long NOW = 1_800_000_000_000_000L;
  private static final long SECOND = 1_000_000;
  private static final long YEAR = 365 * 24 * 3600 * SECOND;
  private static final Receipts AFTER_A_FAST_WRITE =
      new Receipts(List.of(new Receipt(-1, NOW + YEAR, 1, NOW + YEAR)), 0);

  /** A third of the participants are of the first release, and a third have wrong clocks. */
  @Property(seed = "1", tries = 30)
  void noReceiptVanishesUnnoticedByItsOwner(@ForAll long seed) {
    Random random = new Random(seed);
    Map<Long, Receipt> latest = new HashMap<>();
    Receipts receipts = AFTER_A_FAST_WRITE;
    long now = NOW;

    for (int lap = 2; lap < 300; lap++) {
      now += random.nextLong(5 * SECOND);
      long participant = 1L + random.nextInt(60);
      long clock = now + (participant % 3 == 1 ? random.nextLong(-YEAR, YEAR + YEAR / 10) : 0);
      long version = Math.max(receipts.latest().version() + 1, clock);
      long lastSerial = latest.containsKey(participant) ? latest.get(participant).serial() : 0;
      boolean released = participant % 3 == 0;
      Receipt receipt =
          new Receipt(participant, Math.max(lastSerial + 1, released ? 0 : clock), lap, version);
      receipts = released ? withAsReleased(receipts, receipt) : receipts.with(receipt);
      latest.put(participant, receipt);

      assertThat(receipts.recent()).isSortedAccordingTo(Comparator.comparingLong(Receipt::version));
      assertThat(receipts.recent()).map(Receipt::participant).doesNotHaveDuplicates();
      for (Receipt own : latest.values()) {
        boolean noticed =
            own.participant() % 3 == 0
                ? own.version() <= receipts.horizon()
                : receipts.mayHaveTrimmed(own);
        assertThat(own.equals(receipts.of(own.participant())) || noticed).isTrue();
      }
    }
  }

  @Test
  void slowClockAgesNoReceiptThatCameBeforeIt() {
    Receipts receipts = AFTER_A_FAST_WRITE.with(new Receipt(1, NOW, 1, NOW + YEAR + 1));
    for (int i = 2; i <= 40; i++) {
      receipts = receipts.with(new Receipt(i, NOW - YEAR, i, NOW + YEAR + i));
    }
    Receipt next = new Receipt(41, NOW + SECOND, 41, NOW + YEAR + 41);

    assertThat(receipts.with(next).recent()).containsAll(receipts.recent());
  }

  @Test
  void slowClockTakesTheDateOfOthersButNobodyThatOfAFastOne() {
    Receipts receipts =
        AFTER_A_FAST_WRITE
            .with(new Receipt(1, NOW + YEAR / 2, 2, NOW + YEAR + 1))
            .with(new Receipt(2, NOW, 3, NOW + YEAR + 2));

    assertThat(receipts.dateFor(NOW - 3600 * SECOND)).isEqualTo(NOW);
    assertThat(receipts.dateFor(NOW + SECOND)).isEqualTo(NOW + SECOND);
  }

  @Test
  void rivalsAreThoseOfTheLastSecondAlsoAfterAFastWrite() {
    Receipts receipts = AFTER_A_FAST_WRITE;
    for (int i = 1; i <= 50; i++) {
      receipts = receipts.with(new Receipt(i, NOW + i * SECOND * 2 / 5, i, NOW + YEAR + i));
    }
    assertThat(receipts.rivals()).isEqualTo(3);
  }

  /** How the first release trims, knowing nothing of dates and summaries. */
  private static Receipts withAsReleased(Receipts receipts, Receipt latest) {
    List<Receipt> kept = new ArrayList<>(receipts.recent());
    kept.removeIf(receipt -> receipt.participant() == latest.participant());
    kept.add(latest);
    long horizon = receipts.horizon();
    while (latest.version() - kept.get(0).version() > Receipts.MAX_AGE_MICROS) {
      horizon = kept.remove(0).version();
    }
    return new Receipts(kept, horizon);
  }
}
