package io.umem.internal.os;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

class LibcTest {
    private static final int EINVAL = 22;

    @Test
    void onlyKnownSystemsHaveBindings() {
        assertThat(Platform.of("Linux", "amd64")).hasValue(Platform.LINUX);
        assertThat(Platform.of("Linux", "aarch64")).hasValue(Platform.LINUX);
        assertThat(Platform.of("Mac OS X", "x86_64")).hasValue(Platform.MACOS);
        assertThat(Platform.of("Linux", "ppc64le")).isEmpty();
        assertThat(Platform.of("Windows 11", "amd64")).isEmpty();
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aFailureReturnsItsErrno() {
        int flags = Libc.MAP_PRIVATE | Platform.LINUX.mapAnonymous;

        assertThat(Libc.mmap(0, 1L << 62, Libc.PROT_NONE, flags)).isEqualTo(-Libc.ENOMEM);
        assertThat(Libc.mmap(0, 0, Libc.PROT_NONE, flags)).isEqualTo(-EINVAL);
        assertThat(Libc.munmap(1, 1)).isEqualTo(-EINVAL);
        assertThat(Libc.mprotect(0, Platform.pageSize(), Libc.PROT_NONE)).isEqualTo(-Libc.ENOMEM);
        assertThat(Libc.madvise(1, 1, Platform.LINUX.madvisePurge)).isEqualTo(-EINVAL);
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void thePageSizeIsTheKernels() {
        String smaps = KernelFiles.read("/proc/self/smaps");
        String label = "KernelPageSize:";
        long kibibytes = KernelFiles.leadingNumber(smaps.substring(smaps.indexOf(label) + label.length()), 0);

        assertThat(Platform.pageSize()).isEqualTo(kibibytes * 1024);
    }
}
