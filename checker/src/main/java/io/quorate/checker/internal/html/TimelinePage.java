package io.quorate.checker.internal.html;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.quorate.checker.Call;
import io.quorate.checker.Outcome;
import io.quorate.checker.Verdict;
import io.quorate.checker.Verdict.Impasse;
import io.quorate.checker.internal.DisplayText;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Renders a verdict as a page: its summary, a timeline, and the order that got furthest. */
public final class TimelinePage<I, O> {
  private final HtmlBuilder html = new HtmlBuilder();
  private final Verdict<I, O> verdict;
  private final @Nullable Impasse<I, O> impasse;

  /** The index of each call in the order that got furthest, counting from 1. */
  private final Map<Call<I, O>, Integer> places = new HashMap<>();

  private TimelinePage(Verdict<I, O> verdict) {
    this.verdict = verdict;
    if (verdict instanceof Verdict.Violation<I, O> violation) {
      impasse = violation.impasse();
    } else {
      impasse = verdict instanceof Verdict.Undecided<I, O> undecided ? undecided.impasse() : null;
    }
    for (int i = 0; impasse != null && i < impasse.order().size(); i++) {
      places.put(impasse.order().get(i), i + 1);
    }
  }

  /** Returns the whole page. */
  public static <I, O> String render(String title, List<Call<I, O>> history, Verdict<I, O> verdict)
      throws IOException {
    return new TimelinePage<>(verdict).render(title, history);
  }

  private String render(String title, List<Call<I, O>> history) throws IOException {
    html.add("<!doctype html><html lang=\"en\"><head><meta charset=\"utf-8\">");
    html.add("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">");
    html.add("<title>{}: {}</title>", title, verdict.summary());
    html.add("<style>" + resource("timeline.css") + "</style></head><body>");
    html.add("<p class=\"source\">{}</p>", title);
    html.add("<h1 class=\"{}\">{}</h1>", impasse == null ? "good" : "bad", verdict.summary());
    if (impasse == null) {
      addTimeline(TimelineExcerpt.firstCalls(history), history.size());
    } else {
      addIntroduction(impasse);
      addTimeline(TimelineExcerpt.around(impasse), history.size());
      addOrderTable(impasse);
    }
    html.add("<script>" + resource("timeline.js") + "</script></body></html>");
    return html.toString();
  }

  private void addIntroduction(Impasse<I, O> at) {
    html.add(
        verdict instanceof Verdict.Violation<I, O> violation && violation.pinpointed()
            ? "<p>No order of the calls explains <code class=\"stuck\">{}</code> (client {}, line {})"
                + " together with all that returned before it."
            : "<p>The search did not get past <code class=\"stuck\">{}</code> (client {}, line {}),"
                + " which need not be at fault.",
        DisplayText.call(at.call()),
        at.call().client(),
        at.call().line());
    html.add(
        "The numbered order gets that far, and ends in the state <code>{}</code>.</p>", at.state());
  }

  private void addTimeline(List<Call<I, O>> calls, int total) {
    TimelineLayout<I, O> layout = new TimelineLayout<>(calls);
    html.add("<p class=\"legend\">");
    if (impasse != null) {
      html.add("<span class=\"stuck\">stuck</span><span class=\"placed\">in the order</span>");
    }
    html.add("<span class=\"ok\">{}</span>", impasse == null ? "returned" : "not placed yet");
    html.add(
        "<span class=\"unknown\">outcome unknown</span><span class=\"failed\">did not happen</span>");
    html.add(
        "{} of {} calls. Time runs to the right, in order but not to scale.</p>",
        calls.size(),
        total);
    html.add("<div id=\"timeline\"><div class=\"rows\" style=\"--width:{}px\">", layout.width());
    for (TimelineLayout.Row<I, O> row : layout.rows()) {
      html.add(
          "<div class=\"row\"><div class=\"client\" title=\"{}\">client {}</div>",
          row.client(),
          row.client());
      row.bars().forEach(this::addBar);
      html.add("</div>");
    }
    html.add(
        "</div></div><p id=\"detail\" aria-live=\"polite\">Point at a call to see all of it.</p>");
  }

  private void addBar(TimelineLayout.Bar<I, O> bar) {
    Call<I, O> call = bar.call();
    Integer place = places.get(call);
    boolean stuck = impasse != null && call.equals(impasse.call());
    String kind =
        switch (call.outcome()) {
          case OK -> stuck ? "stuck" : place != null ? "placed" : "ok";
          case UNKNOWN -> place != null ? "unknown placed" : "unknown";
          case FAILED -> "failed";
        };
    String span = "--left:" + bar.left() + "px;width:" + bar.width() + "px";
    if (stuck) {
      html.add("<div class=\"span\" style=\"{}\"></div>", span);
    }
    String time = call.start() + (call.outcome() == Outcome.UNKNOWN ? " on" : " to " + call.end());
    html.add(
        "<div class=\"bar {}\" style=\"{}\" tabindex=\"0\" data-place=\"{}\" title=\"{} (time {})\">"
            + "<span><b>{}</b>{}</span></div>",
        kind,
        span,
        stuck ? "stuck" : place != null ? place : "",
        call,
        time,
        place != null ? place : "",
        bar.label());
  }

  private void addOrderTable(Impasse<I, O> at) {
    List<String> states = TimelineExcerpt.last(at.states(), TimelineExcerpt.PLACED_CALLS_SHOWN);
    html.add("<h2>The order that got furthest, last call first</h2><table>");
    html.add("<tr><th>Place<th>Line<th>Client<th>Call<th>State after it");
    addOrderRow("stuck", "stuck", at.call(), "before it: " + at.state());
    for (int back = 1; back <= states.size(); back++) {
      int index = at.order().size() - back;
      addOrderRow("step", index + 1, at.order().get(index), states.get(states.size() - back));
    }
    html.add("</table>");
  }

  private void addOrderRow(String kind, Object place, Call<I, O> call, String state) {
    html.add(
        "<tr class=\"{}\" data-place=\"{}\"><td>{}<td>{}<td>{}<td><code>{}</code><td><code>{}</code>",
        kind,
        place,
        place,
        call.line(),
        call.client(),
        DisplayText.call(call),
        state);
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = requireNonNull(TimelinePage.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
