package io.quorate.checker;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.jsoup.nodes.Element;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TimelineTest {
  @TempDir Path folder;

  private Document page(String title, List<Call<Op, Object>> history) throws IOException {
    Path file = folder.resolve("page.html");
    Histories.writeHtml(file, title, history, Checker.of(Models.register()).check(history));
    return Jsoup.parse(file.toFile());
  }

  @Test
  void valuesStayText() throws IOException {
    String markup = "\"'></script><img src=x onerror=alert(1)>&lt;{}\u001b[2J";
    HistoryBuilder script =
        new HistoryBuilder()
            .ok(markup, 0, 1, Op.of("write", markup).on(markup), null)
            .ok(markup, 2, 3, Op.of("read").on(markup), markup + 2);

    Document page = page(markup, script.calls());

    assertThat(page.select("img, [onerror]")).isEmpty();
    assertThat(page.select("script")).hasSize(1);
    assertThat(page.select("tr.stuck").text())
        .contains("<img src=x onerror=alert(1)>&lt;{}\\u001b[2J");
    assertThat(Checker.of(Models.register()).check(script.calls()).toString())
        .doesNotContain("\u001b");
  }

  @Test
  void showsTheNeighbourhoodOfTheViolationOnItsKey() throws IOException {
    HistoryBuilder script = new HistoryBuilder().unknown("b", 0, Op.of("write", -1));
    for (int i = 0; i < 500; i++) {
      script.then(Op.of("write", i), null).then(Op.of("read").on("other"), null);
    }
    script.failed("c", 2_001, 2_002, Op.of("write", 777)).then(Op.of("read"), 777);

    Document page = page("run", script.calls());

    assertThat(page.select("h1").text()).isEqualTo("not linearizable");
    assertThat(page.select(".bar.stuck").text()).isEqualTo("read() -> 777");
    assertThat(page.select(".bar.failed").text()).isEqualTo("write(777) failed");
    assertThat(page.select(".bar.unknown").text()).isEqualTo("write(-1) -> ?");
    assertThat(page.select(".bar.placed")).hasSize(40);
    assertThat(page.select("tr.step").first().select("td").eachText())
        .containsExactly("500", "1000", "a", "write(499)", "499");
  }

  @Test
  void barsOverlapExactlyWhenTheirCallsDo() throws IOException {
    Op read = Op.of("read");
    HistoryBuilder script =
        new HistoryBuilder()
            .ok("a", 0, 5, read, null)
            .ok("b", 5, 6, read, null)
            .ok("c", 7, 9_999, read, null);

    List<Element> bars = page("run", script.calls()).select(".bar");

    assertThat(edge(bars.get(1), 0)).isLessThan(edge(bars.get(0), 1));
    assertThat(edge(bars.get(2), 0)).isGreaterThan(edge(bars.get(1), 1));
  }

  /** Returns the left edge for side 0, and the right edge for side 1. */
  private static int edge(Element bar, int side) {
    String[] numbers = bar.attr("style").split("\\D+", -1);
    return Integer.parseInt(numbers[1]) + side * Integer.parseInt(numbers[2]);
  }
}
