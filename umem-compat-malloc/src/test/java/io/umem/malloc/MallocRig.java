package io.umem.malloc;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.SplittableRandom;

/** An allocator and a family over it. Closing checks that nothing is left in use and that the accounts balance. */
record MallocRig(Umem umem, Malloc c) implements AutoCloseable {
    static final String MODES = "io.umem.malloc.MallocRig#modes";
    static final long KIB = 1024;
    static final long MIB = 1024 * KIB;

    /** Random bytes, of a prime length so that the pattern never lines up with a block or a page. */
    private static final MemorySegment NOISE = noise(65_521);

    static List<String> modes() {
        return List.of("", "lite", "guards", "audit=2", "guards,quarantine=1m");
    }

    static MallocRig open() {
        return open("", "");
    }

    static MallocRig open(String options, String debug) {
        Umem umem = Umem.builder()
                .ignoreEnvironment()
                .options("jmx=off,reap_interval=0," + options)
                .debug(debug)
                .build();
        return new MallocRig(umem, Malloc.over(umem));
    }

    private static MemorySegment noise(int length) {
        byte[] bytes = new byte[length];
        new SplittableRandom(1).nextBytes(bytes);
        return MemorySegment.ofArray(bytes);
    }

    /** Fills a block with the pattern of {@code seed}, and returns its address. */
    long fill(long address, long size, int seed) {
        MemorySegment block = umem.segment(address, size);
        for (long done = 0; done < size; ) {
            MemorySegment piece = piece(seed + done, size - done);
            block.asSlice(done).copyFrom(piece);
            done += piece.byteSize();
        }
        return address;
    }

    void assertFilled(long address, long size, int seed) {
        for (long done = 0; done < size; ) {
            MemorySegment piece = piece(seed + done, size - done);
            assertThat(umem.segment(address + done, piece.byteSize()).mismatch(piece))
                    .as("first wrong byte after offset %d", done)
                    .isEqualTo(-1);
            done += piece.byteSize();
        }
    }

    private static MemorySegment piece(long position, long most) {
        long start = position % NOISE.byteSize();
        return NOISE.asSlice(start, Math.min(most, NOISE.byteSize() - start));
    }

    void assertZero(long address, long size) {
        assertThat(umem.segment(address, size).toArray(JAVA_BYTE)).isEqualTo(new byte[(int) size]);
    }

    /** Returns the family's figures, having checked their equation. */
    Mallinfo info() {
        Mallinfo info = c.mallinfo();
        assertThat(info.arena())
                .isEqualTo(info.hblkhd() + info.usmblks() + info.fsmblks() + info.uordblks() + info.fordblks());
        assertThat(info.keepcost()).isBetween(0L, info.fsmblks() + info.fordblks());
        return info;
    }

    @Override
    public void close() {
        try (umem) {
            Mallinfo info = info();
            assertThat(info.usmblks() + info.uordblks()).as("bytes in use").isZero();
            if (info.keepcost() > 0) {
                c.malloc(-1); // lets the kept blocks go, and allocates nothing
            }
            assertThat(umem.inspector().verify()).isEmpty();
            assertThat(umem.stats().usedBytes()).isZero();
        }
    }
}
