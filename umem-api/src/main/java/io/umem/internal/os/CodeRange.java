package io.umem.internal.os;

import org.jspecify.annotations.Nullable;

/** Addresses that cover all the code that the JVM has generated or ever will, and perhaps a little more. */
public record CodeRange(long start, long end) {
    /** Returns the range around an address of generated code, or null if it is none. */
    public static @Nullable CodeRange around(long address) {
        return around(address, KernelFiles.read("/proc/self/maps"));
    }

    /** HotSpot reserves its code cache in one piece. The parts in use allow everything, and the rest nothing. */
    static @Nullable CodeRange around(long address, String maps) {
        long start = 0;
        long end = 0;
        boolean found = false;
        for (String line : maps.lines().toList()) {
            String[] fields = line.split("[- ]", 3);
            boolean code = fields[2].startsWith("rwx");
            long from = Long.parseUnsignedLong(fields[0], 16);
            long to = Long.parseUnsignedLong(fields[1], 16);
            if (to <= end || !(code || fields[2].startsWith("---"))) { // the kernel's addresses are negative
                continue;
            }
            if (from > end) {
                if (found) {
                    break;
                }
                start = from;
            }
            end = to;
            found |= code && from <= address && address < to;
        }
        return found ? new CodeRange(start, end) : null;
    }

    public boolean contains(long address) {
        return start <= address && address < end;
    }
}
