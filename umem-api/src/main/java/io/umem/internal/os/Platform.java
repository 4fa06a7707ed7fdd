package io.umem.internal.os;

import java.util.Optional;
import java.util.Set;

/** The systems whose constants we know, each on x86-64 and AArch64. Those that they share are in {@code Libc}. */
public enum Platform {
    /** Purges with {@code MADV_DONTNEED}, after which private anonymous pages read as zero. */
    LINUX(0x20, 4, 11, 9, 30, 85),
    /** Purges with {@code MADV_FREE}, after which pages may keep their contents until memory is short. */
    MACOS(0x1000, 5, 35, 5, 29, 200);

    private static final Optional<Platform> CURRENT =
            of(System.getProperty("os.name", ""), System.getProperty("os.arch", ""));

    final int mapAnonymous;
    final int madvisePurge;
    final int eagain;
    final int rlimitAddressSpace;
    final int sysconfPageSize;
    final int sysconfPhysicalPages;

    Platform(
            int mapAnonymous,
            int madvisePurge,
            int eagain,
            int rlimitAddressSpace,
            int sysconfPageSize,
            int sysconfPhysicalPages) {
        this.mapAnonymous = mapAnonymous;
        this.madvisePurge = madvisePurge;
        this.eagain = eagain;
        this.rlimitAddressSpace = rlimitAddressSpace;
        this.sysconfPageSize = sysconfPageSize;
        this.sysconfPhysicalPages = sysconfPhysicalPages;
    }

    /** Returns the size of the system's pages, or 4 KiB where we cannot ask. */
    public static long pageSize() {
        return CURRENT.isPresent() ? VirtualMemory.system().pageSize() : 4096;
    }

    static Optional<Platform> current() {
        return CURRENT;
    }

    static Optional<Platform> of(String osName, String architecture) {
        if (!Set.of("amd64", "x86_64", "aarch64").contains(architecture)) {
            return Optional.empty();
        }
        return switch (osName) {
            case "Linux" -> Optional.of(LINUX);
            case "Mac OS X" -> Optional.of(MACOS);
            default -> Optional.empty();
        };
    }
}
