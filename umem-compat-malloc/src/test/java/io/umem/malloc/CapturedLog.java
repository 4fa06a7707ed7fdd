package io.umem.malloc;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import org.slf4j.LoggerFactory;

/** Collects the library's log, and keeps it off the console, until it is closed. */
class CapturedLog extends ListAppender<ILoggingEvent> implements AutoCloseable {
    private final Logger logger = (Logger) LoggerFactory.getLogger("io.umem");

    CapturedLog() {
        start();
        logger.addAppender(this);
        logger.setAdditive(false);
    }

    @Override
    public void close() {
        logger.detachAppender(this);
        logger.setAdditive(true);
    }
}
