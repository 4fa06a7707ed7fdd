package io.umem.bench.workload;

import io.umem.bench.allocator.Allocator;
import io.umem.bench.allocator.Slots;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.Objects;
import java.util.stream.LongStream;
import java.util.zip.GZIPInputStream;
import org.openjdk.jmh.annotations.CompilerControl;

/**
 * The malloc calls of a program, followed by a free of each block that it left live. An event is packed in a long.
 *
 * <pre>
 *  63    56 55        32 31           0
 * | letter |    slot    |     size     |
 * </pre>
 */
public final class MallocTrace {
    private static final int MAX_SLOT = (1 << 24) - 1;
    private static final int GZIP_FIRST_BYTE = 0x1f;
    private static final int EVENTS_A_CALL = 1024;

    private final long[] events;
    private final int slotCount;

    private MallocTrace(long[] events, int slotCount) {
        this.events = events;
        this.slotCount = slotCount;
    }

    /** Reads {@code python} or {@code git}. */
    public static MallocTrace bundled(String name) {
        try (InputStream in = MallocTrace.class.getResourceAsStream(name + ".trace.gz")) {
            return read(name, Objects.requireNonNull(in, name));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /**
     * Reads a file, plain or gzipped.
     *
     * @throws IllegalArgumentException if it cannot be read, or is malformed; the message then has the line number
     */
    public static MallocTrace of(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return read(file.toString(), in);
        } catch (IOException e) {
            String why = e instanceof NoSuchFileException ? "no such file" : e.toString();
            throw new IllegalArgumentException(file + ": " + why, e);
        }
    }

    private static MallocTrace read(String name, InputStream source) throws IOException {
        InputStream in = new BufferedInputStream(source);
        in.mark(1);
        boolean gzipped = in.read() == GZIP_FIRST_BYTE;
        in.reset();
        LongStream.Builder events = LongStream.builder();
        BitSet live = new BitSet();
        int slotCount = 0;
        try (BufferedReader lines = new BufferedReader(
                new InputStreamReader(gzipped ? new GZIPInputStream(in, 1 << 16) : in, StandardCharsets.ISO_8859_1))) {
            int number = 1;
            for (String line = lines.readLine(); line != null; line = lines.readLine(), number++) {
                try {
                    if (!line.isBlank()) {
                        long event = parse(line.strip(), live);
                        slotCount = Math.max(slotCount, slot(event) + 1);
                        events.add(event);
                    }
                } catch (IllegalArgumentException e) {
                    throw new IllegalArgumentException(name + ": line " + number + ": " + e.getMessage(), e);
                }
            }
        }
        if (slotCount == 0) {
            throw new IllegalArgumentException(name + ": no events");
        }
        live.stream().forEach(slot -> events.add(pack('f', slot, 0)));
        return new MallocTrace(events.build().toArray(), slotCount);
    }

    /** Parses one line, and applies it to the set of live slots. */
    private static long parse(String line, BitSet live) {
        char letter = line.charAt(0);
        int slotEnd = letter == 'f' ? line.length() : line.indexOf(' ', 2);
        if ("arf".indexOf(letter) < 0 || !line.startsWith(" ", 1) || slotEnd < 0) {
            throw new IllegalArgumentException("expected 'a SLOT SIZE', 'r SLOT SIZE' or 'f SLOT'");
        }
        int slot = number("slot", line, 2, slotEnd, MAX_SLOT);
        int size = letter == 'f' ? 0 : Math.max(1, number("size", line, slotEnd + 1, line.length(), Integer.MAX_VALUE));
        if (live.get(slot) == (letter == 'a')) {
            throw new IllegalArgumentException("slot " + slot + (letter == 'a' ? " is already live" : " is not live"));
        }
        live.set(slot, letter != 'f');
        return pack(letter, slot, size);
    }

    private static int number(String what, String line, int start, int end, int max) {
        int value;
        try {
            value = Integer.parseInt(line, start, end, 10);
        } catch (NumberFormatException e) {
            value = -1;
        }
        if (value < 0 || value > max) {
            throw new IllegalArgumentException("the " + what + " must be a number from 0 to " + max);
        }
        return value;
    }

    private static long pack(char letter, int slot, int size) {
        return (long) letter << 56 | (long) slot << 32 | size;
    }

    private static int slot(long event) {
        return (int) (event >>> 32) & MAX_SLOT;
    }

    public int eventCount() {
        return events.length;
    }

    /** Returns a loop that replays the whole trace each round. */
    public Loop replay(Allocator allocator) {
        Slots slots = allocator.mallocSlots(slotCount);
        return () -> {
            for (int from = 0; from < events.length; from += EVENTS_A_CALL) {
                play(slots, events, from, Math.min(from + EVENTS_A_CALL, events.length));
            }
        };
    }

    @CompilerControl(CompilerControl.Mode.DONT_INLINE)
    private static void play(Slots slots, long[] events, int from, int to) {
        for (int i = from; i < to; i++) {
            long event = events[i];
            switch ((char) (event >>> 56)) {
                case 'a' -> slots.allocate(slot(event), (int) event);
                case 'f' -> slots.free(slot(event), 0);
                default -> slots.resize(slot(event), (int) event);
            }
        }
    }
}
