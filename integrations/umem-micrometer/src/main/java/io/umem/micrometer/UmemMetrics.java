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
 * <p>A registry keeps the allocator reachable until {@link #close()}.
 */
public final class UmemMetrics implements MeterBinder, AutoCloseable {
    private final Umem umem;
    private final Tags tags;
    private final Queue<Binding> bindings = new ConcurrentLinkedQueue<>();

    /** Makes a binder for {@code umem}. */
    public UmemMetrics(Umem umem) {
        this(umem, Tags.empty());
    }

    /** Makes a binder that adds {@code tags} to every meter. */
    public UmemMetrics(Umem umem, Iterable<Tag> tags) {
        this.umem = requireNonNull(umem, "umem");
        this.tags = Tags.of(requireNonNull(tags, "tags"));
    }

    @Override
    public void bindTo(MeterRegistry registry) {
        Binding binding = new Binding(umem, tags, requireNonNull(registry, "registry"));
        binding.open();
        bindings.add(binding);
    }

    /** Removes the meters from every registry that this was bound to. The allocator stays open. */
    @Override
    public void close() {
        for (Binding binding = bindings.poll(); binding != null; binding = bindings.poll()) {
            binding.close();
        }
    }
}
