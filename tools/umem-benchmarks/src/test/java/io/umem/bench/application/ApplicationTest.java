package io.umem.bench.application;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.Umem;
import io.umem.arrow.UmemArrow;
import io.umem.bench.allocator.AddressSlots;
import io.umem.bench.allocator.UmemAddresses;
import io.umem.netty.UmemByteBufAllocator;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ApplicationTest {
    private final Umem umem = Umem.builder().ignoreEnvironment().debug("lite").build();

    @AfterEach
    void close() {
        umem.close();
    }

    @Test
    void theServerEchoesFromTheAllocatorThatItIsGiven() throws IOException {
        try (Application server = new HttpEcho(new UmemByteBufAllocator(umem), 1)) {
            request(server.clients().getFirst(), 1000); // every size once
        }
        assertThat(umem.stats().peakCommittedBytes()).isGreaterThan(HttpEcho.LARGEST_BODY);
        assertThat(umem.stats().usedBytes()).isZero();
    }

    @Test
    void aWrongEchoIsCaught() throws IOException {
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                HttpConnection client = new HttpConnection(server.getLocalSocketAddress(), new int[] {4});
                Socket accepted = server.accept()) {
            accepted.getOutputStream()
                    .write("HTTP/1.1 200 OK\r\ncontent-length: 4\r\n\r\nnope".getBytes(StandardCharsets.US_ASCII));

            assertThatThrownBy(() -> client.request(0)).hasMessageContaining("not the echo");
        }
    }

    @Test
    void batchesAreReadBackAndAllDroppedBeforeTheIdleTime() throws IOException {
        try (Application batches = new ArrowBatches(UmemArrow.rootAllocator(umem), 128)) {
            requestAll(batches);

            assertThat(umem.stats().peakCommittedBytes()).isPositive();
            assertThat(umem.stats().usedBytes()).isZero();
        }
    }

    @Test
    void theCacheStaysFullThroughTheShift() throws IOException {
        long bytes = 4L << 20;
        try (Application cache = new ValueCache(new UmemAddresses(umem).slots(0), 1024)) {
            requestAll(cache);

            assertThat(umem.stats().usedBytes()).isBetween(bytes * 9 / 10, bytes * 5 / 4);
        }
        assertThat(umem.stats().usedBytes()).isZero();
    }

    @Test
    void theCacheCatchesABlockThatIsIssuedTwice() {
        long only = umem.alloc(32 << 10);
        AddressSlots broken = new AddressSlots(0) {
            @Override
            public long acquire(int size) {
                return only;
            }

            @Override
            public long acquireZeroed(int size) {
                return only;
            }

            @Override
            public void release(long address, int size) {}
        };

        assertThatThrownBy(() -> requestAll(new ValueCache(broken, 1024))).hasMessageContaining("lost its contents");
        umem.free(only, 32 << 10);
    }

    private static void requestAll(Application application) throws IOException {
        for (Application.Client client : application.clients()) {
            request(client, application.warmupRequests() + application.timedRequests());
        }
    }

    private static void request(Application.Client client, int count) throws IOException {
        for (int number = 0; number < count; number++) {
            client.request(number);
        }
    }
}
