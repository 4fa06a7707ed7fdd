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
    private Selection() {}

    /**
     * Returns each chosen suite that has a job left after the filters, with those jobs.
     *
     * @throws IllegalArgumentException for a name that matches nothing
     */
    static Map<Suite, List<Job>> of(Arguments arguments) {
        List<Suite> suites = suites(arguments);
        List<Job> offered =
                suites.stream().flatMap(suite -> suite.jobs().stream()).toList();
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
            List<Job> jobs = suite.jobs().stream()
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
                Stream.concat(all.stream().map(Suite::name), Stream.of("all")).toList());
        if (arguments.suites.isEmpty()) {
            return List.of(all.getFirst());
        }
        return all.stream()
                .filter(suite -> arguments.suites.contains("all") || arguments.suites.contains(suite.name()))
                .toList();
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
