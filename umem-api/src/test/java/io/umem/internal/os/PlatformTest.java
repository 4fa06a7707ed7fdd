package io.umem.internal.os;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class PlatformTest {
    @Test
    void onlyKnownSystemsHaveBindings() {
        assertThat(Platform.isKnown("Linux", "amd64")).isTrue();
        assertThat(Platform.isKnown("Linux", "aarch64")).isTrue();
        assertThat(Platform.isKnown("Mac OS X", "x86_64")).isTrue();
        assertThat(Platform.isKnown("Windows 11", "amd64")).isTrue();
        assertThat(Platform.isKnown("Windows 10", "x86")).isFalse();
        assertThat(Platform.isKnown("Linux", "ppc64le")).isFalse();
        assertThat(Platform.isKnown("FreeBSD", "amd64")).isFalse();
    }
}
