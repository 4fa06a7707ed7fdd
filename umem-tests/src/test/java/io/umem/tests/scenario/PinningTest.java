package io.umem.tests.scenario;

import static io.umem.tests.contract.Allocators.MIB;
import static io.umem.tests.contract.Allocators.pageSize;
import static io.umem.tests.contract.Allocators.sizeBetween;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.tests.contract.Holdings;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PinningTest extends OnBothBackends {
    @ParameterizedTest(name = "{0} to {1} pages")
    @CsvSource({"1, 1", "1.001, 1.001", "1.3, 1.3", "2.01, 2.01", "1, 32", "32.1, 60"})
    void aFewLongLivedBlocksAmongManyPinUnderTwiceTheirSize(double leastPages, double mostPages) {
        open("");
        long least = (long) (leastPages * pageSize(umem));
        long most = (long) (mostPages * pageSize(umem));
        Holdings brief = new Holdings(umem);
        while (brief.bytes() < 24 * MIB) {
            (random.nextInt(20) == 0 ? held : brief).alloc(sizeBetween(least, most, random));
        }
        brief.freeAll();

        umem.reap();

        assertThat(umem.stats().committedBytes()).isLessThan(2 * held.bytes());
    }
}
