package io.umem.tests.monitor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.UmemStats;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import javax.management.AttributeNotFoundException;
import javax.management.JMException;
import javax.management.JMX;
import javax.management.MBeanServer;
import javax.management.MBeanServerDelegate;
import javax.management.NotificationListener;
import javax.management.ObjectName;
import javax.management.ReflectionException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MxBeanTest {
    private final MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    private Set<ObjectName> others;

    /** What a client would declare. */
    public interface AllocatorMXBean {
        String getName();

        String getBackend();

        long getUsedBytes();

        long getCommittedBytes();

        long getPeakCommittedBytes();

        long getReservedBytes();

        long getMaxMemory();

        String whatis(String address);

        String log(String name);

        String outstanding();
    }

    @BeforeEach
    void noteOtherAllocators() throws Exception {
        Registrations.await();
        others = all();
    }

    @Test
    void showsTheAllocatorUntilItIsClosed() throws Exception {
        try (Umem umem = build("backend=mmap,max_memory=32m,reap_interval=0")) {
            long block = umem.alloc(4096);
            Registrations.await();
            ObjectName name = ours().iterator().next();
            AllocatorMXBean bean = JMX.newMXBeanProxy(server, name, AllocatorMXBean.class);
            UmemStats stats = umem.stats();
            assertThat(bean.getName()).isEqualTo("db");
            assertThat(bean.getBackend()).isEqualTo("mmap");
            assertThat(bean.getUsedBytes()).isEqualTo(4096);
            assertThat(bean.getCommittedBytes()).isEqualTo(stats.committedBytes());
            assertThat(bean.getPeakCommittedBytes()).isEqualTo(stats.peakCommittedBytes());
            assertThat(bean.getReservedBytes()).isEqualTo(stats.reservedBytes());
            assertThat(bean.getMaxMemory()).isEqualTo(32 << 20);
            assertThat(bean.whatis(Long.toString(block + 1))).contains("\"0x" + Long.toHexString(block) + "\"");

            assertThatThrownBy(() -> bean.log("diary")).hasMessageContaining("no log is named diary");
            assertThatThrownBy(() -> server.getAttribute(name, "Colour"))
                    .isInstanceOf(AttributeNotFoundException.class);
            assertThatThrownBy(() -> server.invoke(name, "log", null, null)).isInstanceOf(ReflectionException.class);
            umem.free(block, 4096);
        }
        assertThat(ours()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"guards, false", "default, true"})
    void theContentsLogIsEnabledOnlyInAModeThatFeedsIt(String debug, boolean enabled) throws Exception {
        try (Umem _ = Umem.builder()
                .ignoreEnvironment()
                .debug(debug)
                .logging("contents")
                .build()) {
            Registrations.await();
            AllocatorMXBean bean = JMX.newMXBeanProxy(server, ours().iterator().next(), AllocatorMXBean.class);
            assertThat(bean.log("contents")).contains("\"enabled\":" + enabled);
        }
    }

    @Test
    void theSiteOfACacheThatIsNeverDebuggedIsMarked() throws Exception {
        try (Umem umem = build("");
                ObjectCache cache = umem.cache("rows", 4096).noDebug().build()) {
            long row = cache.alloc();
            long block = umem.alloc(64);
            Registrations.await();
            AllocatorMXBean bean = JMX.newMXBeanProxy(server, ours().iterator().next(), AllocatorMXBean.class);
            assertThat(bean.outstanding())
                    .containsSubsequence("rows", "\"exempt\":true", "umem_alloc_64", "\"exempt\":false");
            cache.free(row);
            umem.free(block, 64);
        }
    }

    @Test
    void jmxOffRegistersNothing() throws Exception {
        try (Umem _ = build("jmx=off")) {
            Registrations.await();
            assertThat(ours()).isEmpty();
        }
    }

    @Test
    void closingAtOnceLeavesNothingEvenWhenInterrupted() throws Exception {
        for (int i = 0; i < 50; i++) {
            Umem umem = build("");
            Thread.currentThread().interrupt();
            umem.close();
            assertThat(Thread.interrupted()).isTrue();
            assertThat(Registrations.threads()).isEmpty();
        }
        assertThat(ours()).isEmpty();
    }

    @Test
    @SuppressWarnings("ThreadPriorityCheck")
    void closingInTheMiddleOfRegistrationLeavesNothing() throws Exception {
        CountDownLatch registering = new CountDownLatch(1);
        Thread closer = Thread.currentThread();
        NotificationListener holdUpRegistration = (_, _) -> {
            registering.countDown();
            while (Thread.currentThread().getName().equals("umem-monitor") && !isClosingMonitor(closer)) {
                Thread.yield();
            }
        };
        server.addNotificationListener(MBeanServerDelegate.DELEGATE_NAME, holdUpRegistration, null, null);
        try (Umem _ = build("")) {
            registering.await();
            assertThat(ours()).hasSize(1);
        } finally {
            server.removeNotificationListener(MBeanServerDelegate.DELEGATE_NAME, holdUpRegistration);
        }
        assertThat(ours()).isEmpty();
        assertThat(Registrations.threads()).isEmpty();
    }

    private static boolean isClosingMonitor(Thread thread) {
        return Arrays.stream(thread.getStackTrace())
                .anyMatch(frame -> frame.toString().contains("Monitor.close"));
    }

    private static Umem build(String options) {
        return Umem.builder().ignoreEnvironment().name("db").options(options).build();
    }

    private Set<ObjectName> all() throws JMException {
        return server.queryNames(new ObjectName("io.umem:type=Allocator,id=*"), null);
    }

    private Set<ObjectName> ours() throws JMException {
        Set<ObjectName> names = new HashSet<>(all());
        names.removeAll(others);
        return names;
    }
}
