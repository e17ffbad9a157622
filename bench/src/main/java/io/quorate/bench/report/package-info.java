/**
 * Presents the results as an HTML page with SVG charts, as JSON and as text.
 *
 * <p>Read {@code ReportWriter} first, and then {@code HtmlReport}. All HTML and SVG is built
 * through {@code Markup}, which escapes the text that is filled in.
 */
@NullMarked
package io.quorate.bench.report;

import org.jspecify.annotations.NullMarked;
