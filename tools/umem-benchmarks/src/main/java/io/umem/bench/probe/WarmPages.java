package io.umem.bench.probe;

import com.sun.management.OperatingSystemMXBean;
import io.umem.Umem;
import io.umem.bench.allocator.Memory;
import java.lang.management.ManagementFactory;

/**
 * Writes to some gibibytes, and gives them back. A virtual machine returns the pages that it has not used lately to its
 * host, and the first touch of those takes several times as long. Without this, whichever allocator ran first would pay
 * for that, and the next would not.
 */
public final class WarmPages {
    private WarmPages() {}

    /** The argument is the number of gibibytes, which is cut to what is free, and to half of the machine's memory. */
    public static void main(String[] args) {
        if (args.length != 1) {
            throw new IllegalArgumentException("expected a number of gibibytes, as in: 8");
        }
        OperatingSystemMXBean system = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
        long most = Math.min(system.getFreeMemorySize() / 8 * 7, system.getTotalMemorySize() / 2);
        warm((int) Math.min(Integer.parseInt(args[0]), most >> 30));
    }

    /** This uses umem as the way to get huge pages. One large block warms none of the code that is timed. */
    static void warm(int gibibytes) {
        long size = ((long) gibibytes << 30) / Probe.shrink();
        try (Umem umem = Umem.builder().ignoreEnvironment().options("jmx=off").build()) {
            long block = umem.alloc(size);
            for (long at = 0; block != Umem.NULL && at < size; at += Memory.PAGE) {
                Memory.touch(block + at);
            }
            umem.free(block, block == Umem.NULL ? 0 : size);
        }
    }
}
