package io.umem.bench.application;

import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;

/** A file in the Java heap, which is written and then read. It stays open. */
final class Spool implements ByteChannel {
    private final byte[] bytes;
    private int written;
    private int read;

    Spool(int capacity) {
        bytes = new byte[capacity];
    }

    void clear() {
        written = 0;
        read = 0;
    }

    @Override
    public int write(ByteBuffer source) {
        int length = source.remaining();
        source.get(bytes, written, length);
        written += length;
        return length;
    }

    @Override
    public int read(ByteBuffer destination) {
        if (read == written) {
            return -1;
        }
        int length = Math.min(destination.remaining(), written - read);
        destination.put(bytes, read, length);
        read += length;
        return length;
    }

    @Override
    public boolean isOpen() {
        return true;
    }

    @Override
    public void close() {}
}
