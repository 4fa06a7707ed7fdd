import org.jspecify.annotations.NullMarked;

/** A Netty {@code ByteBufAllocator} on umem. */
@NullMarked
module io.umem.netty {
    requires transitive io.umem;
    requires transitive io.netty.buffer;
    requires io.netty.common;
    requires static org.jspecify;

    exports io.umem.netty;
}
