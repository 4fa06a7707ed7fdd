package io.umem.cli.console;

import io.umem.internal.Text;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Rows of text in aligned columns. A heading that starts with {@code >} has its column set to the right. */
public final class Table {
    private static final int WIDEST = 64;

    private final List<String> headings;
    private final List<List<String>> rows = new ArrayList<>();

    public Table(String... headings) {
        this.headings = List.of(headings);
        rows.add(this.headings.stream().map(h -> h.replaceFirst("^>", "")).toList());
    }

    /** Adds a row. Cells are made printable, and long ones are cut short in every column but the last. */
    public void add(String... cells) {
        List<String> row = new ArrayList<>(Arrays.asList(cells));
        row.replaceAll(Text::printable);
        row.subList(0, row.size() - 1).replaceAll(Table::shorten);
        rows.add(row);
    }

    public void print(PrintWriter out) {
        int[] widths = new int[headings.size()];
        for (List<String> row : rows) {
            Arrays.setAll(widths, column -> Math.max(widths[column], width(row.get(column))));
        }
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int column = 0; column < widths.length; column++) {
                String cell = row.get(column);
                String padding = " ".repeat(widths[column] - width(cell));
                line.append(headings.get(column).startsWith(">") ? padding + cell : cell + padding)
                        .append("  ");
            }
            out.println(line.toString().stripTrailing());
        }
    }

    private static String shorten(String cell) {
        return width(cell) <= WIDEST ? cell : cell.substring(0, cell.offsetByCodePoints(0, WIDEST - 3)) + "...";
    }

    private static int width(String cell) {
        return cell.codePointCount(0, cell.length());
    }
}
