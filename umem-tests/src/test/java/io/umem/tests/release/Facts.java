package io.umem.tests.release;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;

/** A set of facts, each of which is a subject alone or a subject with something said of it. */
final class Facts {
    private static final String DEMANDS = " demands ";

    private final SortedSet<String> lines = new TreeSet<>();

    /** Returns the facts in a file, or none if there is no such file. */
    static Facts read(Path file) throws IOException {
        Facts facts = new Facts();
        if (Files.exists(file)) {
            facts.lines.addAll(Files.readAllLines(file));
        }
        return facts;
    }

    void write(Path file) throws IOException {
        Files.writeString(file, String.join("\n", lines) + "\n");
    }

    void add(String subject) {
        lines.add(subject);
    }

    void add(String subject, String said) {
        lines.add(subject + " " + said);
    }

    /** Notes what whoever uses {@code subject} has to supply. */
    void demand(String subject, String what) {
        lines.add(subject + DEMANDS + what);
    }

    /** Returns how these facts let down someone who relies on {@code released}. */
    List<String> breaksOf(Facts released) {
        List<String> breaks = new ArrayList<>();
        for (String line : released.lines) {
            if (!line.contains(DEMANDS) && !lines.contains(line)) {
                breaks.add("gone: " + line);
            }
        }
        for (String line : lines) {
            int end = line.indexOf(DEMANDS);
            if (end >= 0 && released.lines.contains(line.substring(0, end)) && !released.lines.contains(line)) {
                breaks.add("new: " + line);
            }
        }
        return breaks;
    }
}
