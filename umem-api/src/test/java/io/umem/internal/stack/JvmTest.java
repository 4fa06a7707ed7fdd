package io.umem.internal.stack;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JvmTest {
    @ParameterizedTest
    @CsvSource(textBlock = """
            OpenJDK 64-Bit Server VM,          25, Linux,    amd64,   true
            Java HotSpot(TM) 64-Bit Server VM, 25, Linux,    amd64,   true
            OpenJDK 64-Bit Server VM,          26, Linux,    amd64,   false
            OpenJDK 64-Bit Server VM,          25, Linux,    aarch64, false
            OpenJDK 64-Bit Server VM,          25, Mac OS X, amd64,   false
            OpenJDK 64-Bit Zero VM,            25, Linux,    amd64,   false
            Eclipse OpenJ9 VM,                 25, Linux,    amd64,   false
            """)
    void onlyTheStacksOfTheJvmThatWasCheckedAreRead(
            String name, int release, String os, String architecture, boolean known) {
        assertThat(Jvm.isKnown(name, release, os, architecture)).isEqualTo(known);
    }
}
