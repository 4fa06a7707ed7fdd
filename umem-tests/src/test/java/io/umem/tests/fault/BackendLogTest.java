package io.umem.tests.fault;

import static io.umem.tests.contract.Allocators.MIB;
import static io.umem.tests.contract.Allocators.closeEmpty;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import io.umem.Umem;
import io.umem.tests.contract.Allocators;
import io.umem.tests.contract.CheckedBackend;
import io.umem.tests.contract.Threads;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

/** The log is the user's code, so it must not be called under one of the allocator's locks. */
class BackendLogTest {
    @Test
    void theLogMayUseTheAllocatorWhoseBackendFailed() {
        AtomicBoolean failsOnce = new AtomicBoolean(true);
        Umem umem = Allocators.builder("")
                .backend(new CheckedBackend(Allocators.backend("mmap")) {
                    @Override
                    public boolean reuse(MemorySegment pages) {
                        if (failsOnce.getAndSet(false)) {
                            throw new IllegalStateException("broken on purpose");
                        }
                        return super.reuse(pages);
                    }
                })
                .build();
        List<String> lines = new ArrayList<>();
        AppenderBase<ILoggingEvent> appender = new AppenderBase<>() {
            @Override
            protected void append(ILoggingEvent event) {
                umem.free(umem.alloc(20 * MIB), 20 * MIB);
                lines.add(event.getFormattedMessage());
            }
        };
        Logger logger = (Logger) LoggerFactory.getLogger("io.umem");
        appender.setContext(logger.getLoggerContext());
        appender.start();
        logger.addAppender(appender);
        try {
            Threads.run(() -> {
                long keepsTheSpan = umem.alloc(16);
                umem.free(umem.alloc(4096), 4096);
                umem.reap();
                umem.free(umem.alloc(4096), 4096);
                umem.free(keepsTheSpan, 16);
            });
        } finally {
            logger.detachAppender(appender);
        }

        assertThat(lines).containsExactly("the backend failed to make purged pages ready");
        closeEmpty(umem);
    }
}
