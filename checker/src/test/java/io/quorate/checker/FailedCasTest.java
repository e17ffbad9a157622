package io.quorate.checker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One history has one meaning, whichever of Jepsen's forms it is in. */
class FailedCasTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          0 :%s :cas %s %s                                    | :no-leader
          {:process 0 :type :%s :f :cas :value %s %s}         | :error :no-leader
          {:process 0 :type :%s :f :cas :value %s %s}         | :exception {}
          {"process":0,"type":"%s","f":"cas","value":%s %s}   | ,"error":"no-leader"
          """)
  void onlyABareFailureIsAMismatchAndOnlyOnRequest(String event, String error) throws IOException {
    for (String value : new String[] {"[1, 2]", "[7, [1, 2]]"}) {
      String invoked = event.formatted("invoke", value, "") + "\n";
      String bare = invoked + event.formatted("fail", value, "");
      String explained = invoked + event.formatted("fail", value, error);

      assertThat(Histories.read(stream(bare), "h").get(0).outcome()).isEqualTo(Outcome.FAILED);
      assertThat(Histories.read(stream(bare), "h", FailedCas.MISMATCH).get(0).toString())
          .endsWith("[1, 2]) -> false");
      assertThat(Histories.read(stream(explained), "h", FailedCas.MISMATCH).get(0).outcome())
          .isEqualTo(Outcome.FAILED);
    }
  }

  private static InputStream stream(String text) {
    return new ByteArrayInputStream(text.getBytes(UTF_8));
  }
}
