package io.umem.tests.debug;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.umem.Inspector;
import io.umem.Inspector.Site;
import io.umem.Umem;
import io.umem.UmemException.Kind;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The sampler has no seed, so each margin is more than seven standard deviations wide. */
class SampleTest extends Debugged {
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void samplesScaleUpToTheTruth(boolean virtual) {
        Umem umem = umem("sample=4k");
        Thread.Builder threads = virtual ? Thread.ofVirtual() : Thread.ofPlatform();
        long[] blocks = CompletableFuture.supplyAsync(
                        () -> LongStream.range(0, 200_000)
                                .map(i -> umem.alloc(sizeOf(i)))
                                .toArray(),
                        threads::start)
                .join();

        List<Site> sites = umem.inspector().outstanding();
        assertThat(sites).hasSize(2).allMatch(Site::estimated);
        assertThat(sites.get(0).bytes()).isCloseTo(2000L * 8192, withinPercentage(15));
        assertThat(sites.get(1).blocks()).isCloseTo(198_000L, withinPercentage(15));
        LongStream.range(0, blocks.length).forEach(i -> umem.free(blocks[(int) i], sizeOf(i)));
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "SMALL_MALLOC")
    void aSampleLastsUntilItsBlockIsFreed(Api api) {
        Umem umem = umem("sample=1");
        Api.Calls calls = api.on(umem);
        long older = calls.alloc().getAsLong();
        Inspector.Mark mark = umem.inspector().mark();
        long block = calls.alloc().getAsLong();
        calls.free().accept(older);
        assertFault(api.compareTo(Api.OBJECT) < 0 ? Kind.BAD_SIZE : Kind.WRONG_CACHE, () -> umem.free(block, 8));

        assertThat(umem.inspector().outstandingSince(mark))
                .extracting(Site::bytes)
                .containsExactly(api.size);
        assertThat(umem.inspector()
                        .whatis(block + 1)
                        .orElseThrow()
                        .allocatedBy()
                        .orElseThrow()
                        .stack())
                .isNotEmpty();
        calls.free().accept(block);
    }

    @Test
    void aLeakThatWasNotSampledIsStillListed() {
        Umem umem = umem("sample=1000t");
        long block = umem.alloc(64);
        assertThat(umem.inspector().outstanding()).singleElement().satisfies(site -> {
            assertThat(site.bytes()).isEqualTo(64);
            assertThat(site.estimated()).isFalse();
            assertThat(site.stack()).isEmpty();
        });
        umem.free(block, 64);
    }

    private static long sizeOf(long index) {
        return index % 100 == 0 ? 8192 : 64;
    }
}
