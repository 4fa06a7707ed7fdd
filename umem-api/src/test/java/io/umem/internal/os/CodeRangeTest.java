package io.umem.internal.os;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CodeRangeTest {
    private static final String MAPS = """
            1000-2000 rwxp 00000000 00:00 0
            2000-3000 rw-p 00000000 00:00 0
            3000-4000 rwxp 00000000 00:00 0
            4000-6000 ---p 00000000 00:00 0
            6000-7000 rwxp 00000000 00:00 0
            7000-9000 ---p 00000000 00:00 0
            9000-a000 r-xp 00000000 fe:01 77    /lib/a-b c.so
            ffffffffff600000-ffffffffff601000 ---p 00000000 00:00 0    [vsyscall]
            """;

    @ParameterizedTest
    @ValueSource(longs = {0x3000, 0x6fff})
    void hasEveryPartOfTheCodeCacheAndItsRoomToGrow(long address) {
        assertThat(CodeRange.around(address, MAPS)).isEqualTo(new CodeRange(0x3000, 0x9000));
    }

    @Test
    void leavesOutOtherGeneratedCode() {
        assertThat(CodeRange.around(0x1000, MAPS)).isEqualTo(new CodeRange(0x1000, 0x2000));
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 0x2000, 0x4000, 0x9000})
    void thereIsNoneAroundWhatIsNotGeneratedCode(long address) {
        assertThat(CodeRange.around(address, MAPS)).isNull();
    }

    @Test
    void thereIsNoneWithoutProc() {
        assertThat(CodeRange.around(0x3000, "")).isNull();
    }
}
