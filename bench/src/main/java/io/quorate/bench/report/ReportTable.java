package io.quorate.bench.report;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A table of text, which can be rendered as HTML or for a terminal. */
record ReportTable(List<String> head, List<List<String>> rows) {
  ReportTable withoutEmptyColumns() {
    int[] kept =
        IntStream.range(0, head.size())
            .filter(column -> rows.stream().anyMatch(cells -> !cells.get(column).isEmpty()))
            .toArray();
    List<List<String>> lines =
        all().map(cells -> IntStream.of(kept).mapToObj(cells::get).toList()).toList();
    return new ReportTable(lines.get(0), lines.subList(1, lines.size()));
  }

  Markup html() {
    return Markup.of(
        "<div class='scroll'><table><thead>%s</thead><tbody>%s</tbody></table></div>",
        row("th", head), Markup.join(rows.stream().map(cells -> row("td", cells))));
  }

  String text() {
    return all().map(this::line).collect(Collectors.joining("\n"));
  }

  private Stream<List<String>> all() {
    return Stream.concat(Stream.of(head), rows.stream());
  }

  private String line(List<String> cells) {
    return IntStream.range(0, cells.size())
        .mapToObj(i -> cells.get(i) + " ".repeat(width(i) - cells.get(i).length()))
        .collect(Collectors.joining("  "))
        .stripTrailing();
  }

  private int width(int column) {
    return all().mapToInt(cells -> cells.get(column).length()).max().orElse(0);
  }

  private static Markup row(String tag, List<String> cells) {
    return Markup.of("<tr>%s</tr>", Markup.join(cells.stream().map(cell -> cell(tag, cell))));
  }

  private static Markup cell(String tag, String text) {
    boolean alarming = text.startsWith(ReportTables.FAILED);
    return Markup.of("<%s%s>%s</%s>", tag, new Markup(alarming ? " class='bad'" : ""), text, tag);
  }
}
