package io.umem.micrometer;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.umem.Umem;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * Publishes an allocator's memory, limit, failures and caches as meters whose names begin with {@code umem.}. It starts
 * no thread and adds nothing to the cost of an allocation. Every method may be called from any thread.
 *
 * {@snippet :
 * new UmemMetrics(Umem.global()).bindTo(registry);
 * }
 *
 * <p>Each meter has the tag {@code allocator}, which is {@link Umem#name()} or else {@code unnamed}. Allocators in one
 * registry must differ in that or in another tag. A registry keeps the allocator reachable until {@link #close()}.
 */
public final class UmemMetrics implements MeterBinder, AutoCloseable {
    private final Umem umem;
    private final Tags tags;
    private final Queue<BoundRegistry> bindings = new ConcurrentLinkedQueue<>();

    /** Makes a binder for {@code umem}. */
    public UmemMetrics(Umem umem) {
        this(umem, Tags.empty());
    }

    /** Makes a binder that adds {@code tags} to every meter. */
    public UmemMetrics(Umem umem, Iterable<Tag> tags) {
        this.umem = requireNonNull(umem, "umem");
        // Every meter of one name must have the same tag keys, and some systems refuse an empty value.
        this.tags = Tags.of("allocator", umem.name().isEmpty() ? "unnamed" : umem.name())
                .and(requireNonNull(tags, "tags"));
    }

    @Override
    public void bindTo(MeterRegistry registry) {
        BoundRegistry binding = new BoundRegistry(umem, tags, requireNonNull(registry, "registry"));
        binding.open();
        bindings.add(binding);
    }

    /** Removes the meters from every registry that this was bound to. The allocator stays open. */
    @Override
    public void close() {
        for (BoundRegistry binding = bindings.poll(); binding != null; binding = bindings.poll()) {
            binding.close();
        }
    }
}
