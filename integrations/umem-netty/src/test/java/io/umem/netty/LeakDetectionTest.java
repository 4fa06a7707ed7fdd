package io.umem.netty;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import io.netty.util.ResourceLeakDetector;
import io.umem.Umem;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.slf4j.LoggerFactory;

@Tag("netty-4.1")
class LeakDetectionTest {
    @Test
    @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void nettyReportsALeakedBufferWithItsHintAndNoOther() {
        Logger logger = (Logger) LoggerFactory.getLogger(ResourceLeakDetector.class);
        ListAppender<ILoggingEvent> reports = new ListAppender<>();
        reports.start();
        logger.addAppender(reports);
        logger.setAdditive(false);
        ResourceLeakDetector.Level level = ResourceLeakDetector.getLevel();
        ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.PARANOID);
        try (Umem umem = Umem.builder().ignoreEnvironment().build()) {
            UmemByteBufAllocator allocator = new UmemByteBufAllocator(umem);
            allocator.buffer(100).touch("released").release();
            long leaked = allocator.buffer(100).touch("forgotten").memoryAddress();
            while (reports.list.isEmpty()) {
                System.gc();
                allocator.buffer(1).release(); // Netty looks for leaks as it allocates
            }
            assertThat(reports.list).hasSize(1);
            assertThat(reports.list.getFirst().getFormattedMessage())
                    .contains("LEAK", "forgotten", "LeakDetectionTest");
            assertThat(allocator.metric().usedDirectMemory()).isEqualTo(100);
            umem.free(leaked, 100);
        } finally {
            ResourceLeakDetector.setLevel(level);
            logger.setAdditive(true);
            logger.detachAppender(reports);
        }
    }
}
