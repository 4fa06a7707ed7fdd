package io.umem.slab.report;

import static io.umem.internal.Text.bytes;
import static io.umem.internal.Text.count;
import static io.umem.internal.Text.percent;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.umem.Inspector.Site;
import io.umem.UmemStats;
import io.umem.UmemStats.CacheStats;
import io.umem.internal.profile.Frames;
import io.umem.slab.monitor.HeapExtent;
import io.umem.slab.monitor.Occupancy;
import io.umem.slab.monitor.Program;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** The report: one page with no script, which loads nothing, and whose policy forbids both. */
final class ReportPage {
    private static final int CACHES_IN_VIEW = 12;
    private static final int SITES = 10;

    private static final int ERRORS = 20;

    private final Html body = new Html();

    private ReportPage() {}

    static String of(Program program, Instant time, List<Examination> allocators) {
        ReportPage page = new ReportPage();
        page.body.add(
                "<header><h1>umem <span>%s</span></h1><time>%s</time></header>",
                ReportText.describe(program), time.truncatedTo(ChronoUnit.SECONDS));
        allocators.stream().filter(each -> !each.isHealthy()).forEach(page::addErrors);
        allocators.forEach(page::add);
        return page.html(program.pid());
    }

    private void addErrors(Examination allocator) {
        body.add("<section class='errors'><h2>%s</h2>", allocator.title());
        addErrors(allocator.faults(), "fault", "");
        addErrors(allocator.earlierErrors().reversed(), "earlier error", ", latest first");
        body.add("</section>");
    }

    private void addErrors(List<String> messages, String noun, String order) {
        if (!messages.isEmpty()) {
            body.add("<h3>%s%s</h3>", count(messages.size(), noun), messages.size() > 1 ? order : "");
        }
        for (String message : messages.subList(0, Math.min(ERRORS, messages.size()))) {
            List<String> lines = message.lines().toList();
            body.add("<details><summary><code>%s</code></summary><ol>", lines.getFirst());
            lines.stream()
                    .skip(1)
                    .forEach(line -> body.add(
                            line.startsWith("\t") ? "<li class='frame'>%s</li>" : "<li>%s</li>", line.strip()));
            body.add("</ol></details>");
        }
        if (messages.size() > ERRORS) {
            body.add("<p>And %s more.</p>", count(messages.size() - ERRORS));
        }
    }

    private void add(Examination allocator) {
        body.add(
                "<div><h2>%s <span>%s backend</span></h2>",
                allocator.title(), allocator.stats().backend());
        allocator.options().forEach(line -> body.add("<p><code>%s</code></p>", line));
        body.add(
                "<p>%s %s</p></div>",
                allocator.faults().isEmpty() ? "No faults were found." : "Its faults are at the top of the page.",
                allocator.checksOff().isEmpty() ? "" : ReportText.notChecked(allocator.checksOff()));
        addTotals(allocator.stats());
        if (ReportText.hasStacks(allocator.sites())) {
            body.add("<section><h3>Flame graph</h3><p>Each box is as wide as the bytes not yet freed. The methods that"
                    + " allocated them are on top, and their callers are beneath. Point at one for details.</p>");
            new FlameGraph(allocator.profile()).addTo(body);
            body.add("</section>");
        }
        body.add("<div class='pair'>");
        addSites(allocator.sites(), allocator.sampled());
        addCaches(allocator.stats().caches());
        body.add("</div>");
        addMap(allocator.map());
    }

    private String html(long pid) {
        return """
                <!doctype html>
                <html lang="en">
                <meta charset="utf-8">
                <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <title>umem: process %s</title>
                <style>
                %s</style>
                <main>
                %s</main>
                </html>
                """.formatted(pid, style(), body);
    }

    private void addTotals(UmemStats stats) {
        long used = stats.usedBytes();
        long committed = stats.committedBytes();
        long reserved = stats.reservedBytes();
        body.add("<div class='totals'>");
        addTotal("Used", used, committed, percent(used, committed) + " of committed");
        addTotal("Committed", committed, reserved, percent(committed, reserved) + " of reserved");
        addTotal("Reserved", reserved, reserved, "address space");
        addTotal(
                "Peak committed",
                stats.peakCommittedBytes(),
                stats.maxMemory(),
                percent(stats.peakCommittedBytes(), stats.maxMemory()) + " of the " + bytes(stats.maxMemory())
                        + " limit");
        body.add("</div>");
    }

    private void addTotal(String name, long value, long whole, String note) {
        body.add(
                "<section><h3>%s</h3><b>%s</b><div class='bar'><i class='slab' style='width:%s'></i></div>"
                        + "<p>%s</p></section>",
                name, bytes(value), length(value, whole), note);
    }

    private void addMap(Occupancy map) {
        body.add("""
                <section><h3>Heap map</h3><p class='key'><span><i class='slab'></i>used, in slabs</span>\
                <span><i class='large'></i>used, large blocks</span><span><i class='idle'></i>committed, free</span>\
                <span><i class='bare'></i>not committed</span></p><div class='map'>""");
        for (Occupancy.Cell cell : map.cells()) {
            String holder = cell.use() == HeapExtent.Use.SLAB
                    ? cell.cache()
                    : cell.use().name().toLowerCase(Locale.ROOT);
            body.add(
                    "<div title='0x%s %s: %s used, %s committed'><i class='idle' style='height:%s'></i>"
                            + "<i class='%s' style='height:%s'></i></div>",
                    Long.toHexString(cell.address()),
                    holder,
                    bytes(cell.usedBytes()),
                    bytes(cell.committedBytes()),
                    length(cell.committedBytes(), map.cellBytes()),
                    cell.use() == HeapExtent.Use.LARGE ? "large" : "slab",
                    length(cell.usedBytes(), map.cellBytes()));
        }
        body.add(
                "</div><p>%s</p></section>",
                map.cells().isEmpty()
                        ? "The heap is empty."
                        : "A square is " + bytes(map.cellBytes()) + ", in address order. Point at one for details.");
    }

    private void addCaches(List<CacheStats> unsorted) {
        List<CacheStats> caches = unsorted.stream()
                .sorted(Comparator.comparingLong(CacheStats::memoryBytes).reversed())
                .toList();
        body.add("""
                <section><h3>Caches</h3><p class='key'><span><i class='slab'></i>in use</span>\
                <span><i class='cached'></i>in thread caches</span><span><i class='idle'></i>free</span></p>""");
        for (int i = 0; i < caches.size(); i++) {
            if (i == CACHES_IN_VIEW) {
                body.add("<details><summary>%s</summary>", count(caches.size() - i, "smaller cache"));
            }
            addCache(caches.get(i), caches.getFirst().memoryBytes());
        }
        body.add(caches.isEmpty() ? "<p>No cache has been used.</p>" : "");
        body.add(caches.size() > CACHES_IN_VIEW ? "</details></section>" : "</section>");
    }

    private void addCache(CacheStats cache, long largest) {
        long used = cache.inUse() * cache.bufferSize();
        long cached = cache.inThreadCaches() * cache.bufferSize();
        body.add(
                "<div class='row'><code>%s</code><span>%s of %s &middot; <b>%s</b></span></div><div class='bar'>"
                        + "<i class='slab' style='width:%s'></i><i class='cached' style='width:%s'></i>"
                        + "<i class='idle' style='width:%s'></i></div>",
                cache.name(),
                count(cache.inUse()),
                count(cache.total(), "buffer"),
                bytes(cache.memoryBytes()),
                length(used, largest),
                length(cached, largest),
                length(cache.memoryBytes() - used - cached, largest));
    }

    private void addSites(List<? extends Site> sites, boolean sampled) {
        body.add("<section><h3>Top allocation sites</h3>");
        body.add(
                "<p>%s</p>",
                sites.isEmpty()
                        ? "No blocks are outstanding."
                        : "Blocks not yet freed, whether leaked or in use. "
                                + (ReportText.hasStacks(sites)
                                        ? "Open a site for its stack."
                                        : ReportText.howToGetStacks(sampled)));
        for (Site site : sites.subList(0, Math.min(SITES, sites.size()))) {
            body.add(
                    "<details class='site'><summary><div class='row'><code>%s</code><span>%s</span></div>"
                            + "<div class='bar'><i class='site' style='width:%s'></i></div></summary>"
                            + "<ol><li>from %s</li>",
                    site.stack().isEmpty() ? site.cache() : title(site.stack()),
                    ReportText.amount(List.of(site)),
                    length(site.bytes(), sites.getFirst().bytes()),
                    site.cache());
            site.stack().forEach(frame -> body.add("<li>at %s</li>", frame));
            body.add("</ol></details>");
        }
        body.add("</section>");
    }

    /** Leaves out the package, which the site's stack has. */
    private static String title(List<StackTraceElement> stack) {
        StackTraceElement frame = Frames.fromApplication(stack).getFirst();
        String type = frame.getClassName().substring(frame.getClassName().lastIndexOf('.') + 1);
        return new StackTraceElement(type, frame.getMethodName(), frame.getFileName(), frame.getLineNumber())
                .toString();
    }

    private static String length(long part, long whole) {
        return String.format(Locale.ROOT, "%.1f%%", whole <= 0 ? 0 : Math.clamp(100.0 * part / whole, 0, 100));
    }

    private static String style() {
        try (InputStream css = Objects.requireNonNull(ReportPage.class.getResourceAsStream("report.css"))) {
            return new String(css.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
