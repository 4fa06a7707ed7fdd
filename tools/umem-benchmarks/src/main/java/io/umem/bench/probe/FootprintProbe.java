package io.umem.bench.probe;

import io.umem.bench.allocator.AddressSlots;
import io.umem.bench.allocator.Allocator;
import io.umem.bench.allocator.Contender;
import io.umem.bench.allocator.Memory;
import io.umem.bench.allocator.UmemAddresses;
import java.io.IOException;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Fills memory with blocks of 256 B to 64 KiB, frees them in random order, and asks the kernel what is still resident:
 * once after idling, and once, after a second load, straight after the allocator's own call to give memory back. The
 * arguments are the allocator, the bytes to fill and the milliseconds to idle.
 */
public final class FootprintProbe {
    /** Followed by a backend's name, stands for umem on that backend. */
    public static final String UMEM_ON = "umem/";

    private final int[] sizes;
    private final int[] freeOrder;
    private final AddressSlots slots;

    private FootprintProbe(Allocator allocator, long bytes) {
        SplittableRandom random = new SplittableRandom(1);
        IntStream.Builder drawn = IntStream.builder();
        for (long total = 0; total < bytes; ) {
            int size = random.nextInt(256, 64 * 1024 + 1);
            drawn.add(size);
            total += size;
        }
        sizes = drawn.build().toArray();
        freeOrder = Probe.shuffled(sizes.length);
        slots = (AddressSlots) allocator.slots(sizes.length);
    }

    public static void main(String[] args) throws IOException, InterruptedException {
        Allocator allocator = args[0].startsWith(UMEM_ON)
                ? new UmemAddresses(Probe.umemOn(args[0].substring(UMEM_ON.length())))
                : Contender.valueOf(args[0]).open();
        FootprintProbe probe = new FootprintProbe(allocator, Long.parseLong(args[1]) / Probe.shrink());
        double live = (double) Arrays.stream(probe.sizes).asLongStream().sum();
        probe.slots.pair(256); // loads the allocator's code, which is not its footprint
        long base = Resident.bytes();

        probe.fill();
        double peak = (double) (Resident.bytes() - base);
        Probe.print("peak", peak / live);
        probe.free();
        Probe.idle(Long.parseLong(args[2]));
        Probe.print("idle", 100 * (Resident.bytes() - base) / peak);

        probe.fill();
        probe.free();
        allocator.trim();
        Probe.print("trimmed", 100 * (Resident.bytes() - base) / peak);
    }

    private void fill() {
        for (int slot = 0; slot < sizes.length; slot++) {
            slots.allocate(slot, sizes[slot]);
            Memory.view(slots.address(slot), sizes[slot]).fill((byte) 1);
        }
    }

    private void free() {
        for (int slot : freeOrder) {
            slots.free(slot, sizes[slot]);
        }
    }
}
