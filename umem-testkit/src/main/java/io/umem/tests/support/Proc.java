package io.umem.tests.support;

import io.umem.internal.os.Platform;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The kernel's view of a process. It needs Linux, so tests that use it are {@code @EnabledOnOs(OS.LINUX)}. */
public final class Proc {
    /** Bits of an entry in {@code /proc/self/pagemap}. */
    private static final long PRESENT = 1L << 63;

    private static final long EXCLUSIVE = 1L << 56;

    /** One line of {@code /proc/self/maps}; permissions are like {@code rw-p}, and the name may be empty. */
    public record Mapping(long start, long end, String permissions, String name) {
        public long size() {
            return end - start;
        }

        public boolean contains(long address) {
            return start <= address && address < end;
        }
    }

    private Proc() {}

    /** Returns this process's resident bytes. */
    public static long rss() {
        return rss(ProcessHandle.current().pid());
    }

    /** Returns resident bytes, counted from the page tables: the figure in {@code status} is only an estimate. */
    public static long rss(long pid) {
        return bytes(field(lines(pid + "/smaps_rollup"), "Rss:"));
    }

    /** Returns the bytes of address space that this process has mapped. */
    public static long virtualSize() {
        return bytes(field(lines("self/status"), "VmSize:"));
    }

    public static List<Mapping> maps() {
        return lines("self/maps").stream().map(Proc::parse).toList();
    }

    public static Optional<Mapping> mappingAt(long address) {
        return maps().stream().filter(mapping -> mapping.contains(address)).findFirst();
    }

    /** Returns the resident bytes of the mapping that holds {@code address}. */
    public static long rssAt(long address) {
        return bytes(detailAt(address, "Rss:"));
    }

    /** Returns the bytes of a range that are in memory, whatever mappings they belong to. */
    public static long residentIn(MemorySegment pages) {
        return bytesWith(PRESENT, pages);
    }

    /** The same without the pages that were only read, which all share the kernel's one page of zeros. */
    public static long privateIn(MemorySegment pages) {
        return bytesWith(PRESENT | EXCLUSIVE, pages);
    }

    private static long bytesWith(long flags, MemorySegment pages) {
        long pageSize = Platform.pageSize();
        ByteBuffer entries = ByteBuffer.allocate(Math.toIntExact(pages.byteSize() / pageSize * Long.BYTES));
        try (RandomAccessFile map = new RandomAccessFile("/proc/self/pagemap", "r")) {
            map.seek(pages.address() / pageSize * Long.BYTES);
            map.readFully(entries.array());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        long resident = 0;
        for (entries.order(ByteOrder.nativeOrder()); entries.hasRemaining(); ) {
            resident += (entries.getLong() & flags) == flags ? pageSize : 0;
        }
        return resident;
    }

    /** Returns the kernel's flags on the mapping that holds {@code address}, such as {@code nh} for no huge pages. */
    public static List<String> flagsAt(long address) {
        return List.of(detailAt(address, "VmFlags:").split(" "));
    }

    private static String detailAt(long address, String label) {
        return field(
                lines("self/smaps").stream()
                        .dropWhile(line ->
                                !line.matches("[0-9a-f]+-.*") || !parse(line).contains(address))
                        .toList(),
                label);
    }

    private static Mapping parse(String line) {
        String[] fields = line.split(" +", 6);
        String[] range = fields[0].split("-", 2);
        return new Mapping(
                Long.parseUnsignedLong(range[0], 16),
                Long.parseUnsignedLong(range[1], 16),
                fields[1],
                fields.length > 5 ? fields[5] : "");
    }

    private static String field(List<String> lines, String label) {
        return lines.stream()
                .filter(line -> line.startsWith(label))
                .findFirst()
                .orElseThrow()
                .substring(label.length())
                .strip();
    }

    private static long bytes(String kibibytes) {
        return Long.parseLong(kibibytes.replace(" kB", "")) * 1024;
    }

    private static List<String> lines(String file) {
        try {
            return Files.readAllLines(Path.of("/proc", file));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
