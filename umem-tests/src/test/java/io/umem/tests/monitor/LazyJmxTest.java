package io.umem.tests.monitor;

import static io.umem.tests.monitor.Cli.umem;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import io.umem.tests.support.ChildJvm;
import io.umem.tests.support.RunningJvm;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.logging.LogManager;
import javax.management.MBeanServer;
import javax.management.MBeanServerFactory;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;

/** {@code jmx=lazy} leaves it to others to start JMX, and with it {@code java.util.logging}. */
class LazyJmxTest {
    @Test
    void aLateLogManagerIsHonouredAndTheBeanComesWithTheServer() {
        assertThat(framework("lazy")).containsExactly("LateManager", "1 beans", "0 beans");
    }

    @Test
    void theDefaultStartsLoggingAsTheManualWarns() {
        assertThat(framework("on")).containsExactly("LogManager", "1 beans", "0 beans");
    }

    @Test
    void theCommandFindsALazyAllocator() {
        try (RunningJvm target = Cli.target(AttachTest.Leaker.class)
                .env("UMEM_OPTIONS", "jmx=lazy")
                .start()) {
            target.readLine();
            assertThat(umem("leaks", target.pid()).assertExitCode(1).out()).contains(" in 25 blocks outstanding");
            target.finish().assertSuccess();
        }
    }

    private static List<String> framework(String jmx) {
        return ChildJvm.of(Framework.class)
                .env("UMEM_OPTIONS", "jmx=" + jmx)
                .run()
                .assertSuccess()
                .out()
                .lines()
                .toList();
    }

    public static final class LateManager extends LogManager {}

    static final class Framework {
        public static void main(String[] args) throws Exception {
            MBeanServerFactory.createMBeanServer("notThePlatforms");
            Umem closedWhileWaiting = Umem.builder().build();
            Umem umem = Umem.builder().build();
            Registrations.await();
            List<Thread> lazy = Thread.getAllStackTraces().keySet().stream()
                    .filter(thread -> thread.getName().equals("umem-monitor-lazy"))
                    .toList();
            for (Thread thread : lazy) {
                while (thread.isAlive() && !hasLookedAndWaits(thread)) {
                    Thread.onSpinWait();
                }
            }
            closedWhileWaiting.close();

            System.setProperty("java.util.logging.manager", LateManager.class.getName());
            System.out.println(LogManager.getLogManager().getClass().getSimpleName());

            MBeanServer server = ManagementFactory.getPlatformMBeanServer();
            for (Thread thread : lazy) {
                thread.join();
            }
            ObjectName all = new ObjectName("io.umem:*");
            System.out.println(server.queryNames(all, null).size() + " beans");
            umem.close();
            System.out.println(server.queryNames(all, null).size() + " beans");
        }

        private static boolean hasLookedAndWaits(Thread thread) {
            StackTraceElement[] stack = thread.getStackTrace();
            return stack.length > 2
                    && stack[1].getClassName().equals(LockSupport.class.getName())
                    && stack[2].getMethodName().equals("awaitPlatformServer");
        }
    }
}
