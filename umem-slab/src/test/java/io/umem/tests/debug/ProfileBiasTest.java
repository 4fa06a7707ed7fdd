package io.umem.tests.debug;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.tests.support.Debugged;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProfileBiasTest extends Debugged {
    /** Most of these caches have no sample. The margin is six standard deviations; counting them again adds 78%. */
    @ParameterizedTest
    @CsvSource({"sample=4k, 25", "audit, 0"})
    void aProfileAddsUpToTheLiveBytes(String debug, double margin) throws IOException {
        Umem umem = umem(debug);
        Map<ObjectCache, Long> held = new HashMap<>();
        for (int i = 0; i < 2000; i++) {
            ObjectCache cache = umem.cache("cache " + i, 1024).build();
            held.put(cache, cache.alloc());
        }

        ByteArrayOutputStream out = new ByteArrayOutputStream();
        umem.inspector().profile().writeCollapsed(out);
        held.forEach(ObjectCache::free);

        long bytes = out.toString(UTF_8)
                .lines()
                .mapToLong(line -> Long.parseLong(line.substring(line.lastIndexOf(' ') + 1)))
                .sum();
        assertThat(bytes).isCloseTo(2000L * 1024, withinPercentage(margin));
    }
}
