package io.umem.bench.application;

import io.umem.bench.allocator.Contender;
import java.io.IOException;
import java.util.List;

/** An application that is ready for requests. */
public interface Application extends AutoCloseable {
    /** Starts an application on an allocator, with its amount of memory and work divided by {@code shrink}. */
    static Application start(String name, String allocator, int shrink) throws IOException {
        return switch (name) {
            case "http" -> new HttpEcho(Contender.labelled(allocator).openForNetty(), shrink);
            case "arrow" -> new ArrowBatches(ArrowBatches.rootAllocator(allocator), shrink);
            case "cache" ->
                new ValueCache(Contender.labelled(allocator).openForAddresses().slots(0), shrink);
            default ->
                throw new IllegalArgumentException(
                        "no application is called " + name + "; choose from http, arrow, cache");
        };
    }

    /** Returns the clients, each of which needs a thread. */
    List<? extends Client> clients();

    /** Returns how many requests each client makes before the clock starts. */
    int warmupRequests();

    /** Returns how many it makes after those. */
    int timedRequests();

    /** Frees everything. No request may be under way. */
    @Override
    void close() throws IOException;

    /** One source of requests. */
    interface Client {
        /** Makes a request and checks its answer. Requests are numbered from 0, through the warm-up and on. */
        void request(int number) throws IOException;
    }
}
