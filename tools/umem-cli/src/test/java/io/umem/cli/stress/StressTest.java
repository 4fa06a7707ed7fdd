package io.umem.cli.stress;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import io.umem.cli.Run;
import io.umem.malloc.Malloc;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StressTest {
    private final Umem real =
            Umem.builder().ignoreEnvironment().options(StressCommand.OPTIONS).build();

    @AfterEach
    void closeAllocator() {
        real.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"sbrk", "mmap"})
    void aSoundAllocatorPassesWithEveryKindOfWork(String backend) {
        Run run = Run.withOptions("backend=" + backend, "stress", "--operations=150000", "--threads=8", "--seed=1");
        assertThat(run.status()).as(run.out() + run.err()).isZero();
        assertThat(run.out()).contains("Seed 1,", backend, "Passed").containsPattern("operations +150,000\n");
        for (String row : List.of("sized", "aligned", "large", "object", "block", "malloc", "refused")) {
            assertThat(run.out()).containsPattern(row + " allocations +[1-9]");
        }
        for (String row : List.of("reallocs", "trades", "reaps", "platform threads", "virtual threads")) {
            assertThat(run.out()).containsPattern(row + " +[1-9]");
        }
    }

    @Test
    void catchesABlockThatIsHandedOutTwice() throws InterruptedException {
        Map<Object, Object> liveBySize = new HashMap<>();
        AtomicBoolean done = new AtomicBoolean();
        Throwable fault = runOn((_, method, args) -> {
            if (method.getName().equals("alloc") && liveBySize.containsKey(args[0]) && !done.getAndSet(true)) {
                return liveBySize.get(args[0]);
            }
            Object result = method.invoke(real, args);
            if (method.getName().equals("alloc")) {
                liveBySize.put(args[0], result);
            } else if (method.getName().equals("free")) {
                liveBySize.remove(args[1]);
            }
            return result;
        });
        assertThat(fault).hasMessageMatching("the SIZED block of \\d+ bytes at 0x\\w+ was overwritten at offset 0");
    }

    @Test
    void catchesALostBlock() throws InterruptedException {
        AtomicBoolean done = new AtomicBoolean();
        Throwable fault = runOn((_, method, args) ->
                method.getName().equals("free") && !done.getAndSet(true) ? null : method.invoke(real, args));
        assertThat(fault).hasMessageContaining("in use after every block was freed");
    }

    @Test
    void catchesABlockThatIsNotZeroed() throws InterruptedException {
        Throwable fault = runOn((_, method, args) ->
                method.getName().equals("zalloc") ? real.alloc((long) args[0]) : method.invoke(real, args));
        assertThat(fault).hasMessageContaining("was not zeroed");
    }

    @Test
    void startsNoOperationOnceTheTimeIsUp() throws InterruptedException {
        CountDownLatch timeIsUp = new CountDownLatch(1);
        Umem stalled = proxy((_, method, args) -> {
            if (Thread.currentThread().getName().equals("stress-trader")) {
                timeIsUp.await();
            }
            return method.invoke(real, args);
        });
        Market market = new Market(stalled, Malloc.over(real));
        AtomicLong doneInTime = new AtomicLong(-1);
        Throwable fault = market.run(1, 1, Long.MAX_VALUE, Duration.ZERO, _ -> {
            doneInTime.compareAndSet(-1, market.tally.operations.sum());
            timeIsUp.countDown();
        });
        assertThat(fault).isNull();
        assertThat(market.tally.operations.sum()).isLessThanOrEqualTo(doneInTime.get() + 1);
    }

    private Throwable runOn(InvocationHandler faulty) throws InterruptedException {
        return new Market(proxy(faulty), Malloc.over(real)).run(1, 1, 5_000, Duration.ofDays(1), _ -> {});
    }

    private Umem proxy(InvocationHandler handler) {
        return (Umem) Proxy.newProxyInstance(getClass().getClassLoader(), new Class<?>[] {Umem.class}, handler);
    }
}
