package io.umem.bench;

import io.umem.bench.run.Job;
import io.umem.bench.suite.Suite;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Picks the jobs that the command line asks for. */
final class Selection {
    private static final String ALL = "all";
    private static final String PUBLISHED = "published";

    private Selection() {}

    /**
     * Returns each chosen suite that has a job left after the filters, with those jobs.
     *
     * @throws IllegalArgumentException for a name that matches nothing
     */
    static Map<Suite, List<Job>> of(Arguments arguments) {
        List<Suite> suites = suites(arguments);
        List<Job> offered =
                suites.stream().flatMap(suite -> jobs(suite, arguments)).toList();
        check(
                "allocator",
                arguments.allocators,
                offered.stream().map(Job::column).distinct().toList());
        check(
                "workload",
                arguments.workloads,
                offered.stream().map(Job::row).distinct().toList());
        Map<Suite, List<Job>> chosen = new LinkedHashMap<>();
        for (Suite suite : suites) {
            List<Job> jobs = jobs(suite, arguments)
                    .filter(job -> passes(job.column(), arguments.allocators) && passes(job.row(), arguments.workloads))
                    .toList();
            if (!jobs.isEmpty()) {
                chosen.put(suite, jobs);
            }
        }
        if (chosen.isEmpty()) {
            throw new IllegalArgumentException("none of those allocators runs any of those workloads");
        }
        return chosen;
    }

    private static List<Suite> suites(Arguments arguments) {
        List<Suite> all = Suite.all(arguments.traces);
        check(
                "suite",
                arguments.suites,
                Stream.of(
                                all.stream().map(Suite::name),
                                all.stream().flatMap(suite -> suite.otherNames().stream()),
                                Stream.of(PUBLISHED, ALL))
                        .flatMap(names -> names)
                        .toList());
        return arguments.suites.isEmpty() ? List.of(all.getFirst()) : all;
    }

    /** Returns all the jobs of a suite that is named, and otherwise those of the manual, if it is asked for. */
    private static Stream<Job> jobs(Suite suite, Arguments arguments) {
        List<String> words = arguments.suites;
        boolean named = words.isEmpty()
                || words.contains(ALL)
                || words.contains(suite.name())
                || suite.otherNames().stream().anyMatch(words::contains);
        return suite.jobs().stream().filter(job -> named || (words.contains(PUBLISHED) && suite.publishes(job)));
    }

    private static void check(String kind, List<String> wanted, List<String> names) {
        for (String word : wanted) {
            if (names.stream().noneMatch(name -> passes(name, List.of(word)))) {
                throw new IllegalArgumentException(
                        "unknown " + kind + " '" + word + "'; choose from " + String.join(", ", names));
            }
        }
    }

    /** A name such as "pair/loop" passes by the whole or by either part. */
    private static boolean passes(String name, List<String> filter) {
        return filter.isEmpty()
                || filter.contains(name)
                || Arrays.stream(name.split("[/:]", 2)).anyMatch(filter::contains);
    }
}
