package io.umem.junit;

import static java.util.Objects.requireNonNull;

import io.umem.Umem;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * Supplies parameters of type {@link Umem} with an allocator that has guards and audit on, and fails the test that
 * leaks, damages or wrongly frees a block of it. The failure gives the stack that allocated the block.
 *
 * {@snippet :
 * @ExtendWith(UmemExtension.class)
 * class ParserTest {
 *     @Test
 *     void parses(Umem umem) {
 *         new Parser(umem).parse("text");
 *     }
 * }
 * }
 *
 * <p>A test shares its allocator with its constructor and its {@code @BeforeEach} and {@code @AfterEach} methods, after
 * which it is checked and closed. {@code @BeforeAll} and {@code @AfterAll} methods, and the constructor of an instance
 * that serves a whole class, share another, which is checked when the class is done.
 */
public final class UmemExtension implements ParameterResolver, AfterEachCallback, AfterAllCallback {
    private final Consumer<Umem.Builder> settings;

    /** Makes the extension with its default settings; {@code @ExtendWith} calls this. */
    public UmemExtension() {
        this(_ -> {});
    }

    /** Makes an extension for {@code @RegisterExtension} that has {@code settings} adjust each allocator's builder. */
    public UmemExtension(Consumer<Umem.Builder> settings) {
        this.settings = requireNonNull(settings, "settings");
    }

    @Override
    public ExtensionContextScope getTestInstantiationExtensionContextScope(ExtensionContext root) {
        return ExtensionContextScope.TEST_METHOD;
    }

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        return parameter.getParameter().getType() == Umem.class;
    }

    @Override
    public Umem resolveParameter(ParameterContext parameter, ExtensionContext context) {
        return store(context).getOrComputeIfAbsent(Umem.class, _ -> newAllocator(), Umem.class);
    }

    @Override
    public void afterEach(ExtensionContext context) {
        checkAndClose(context);
    }

    @Override
    public void afterAll(ExtensionContext context) {
        checkAndClose(context);
    }

    /** The environment is left out, so that no setting meant for production can turn a check off. */
    private Umem newAllocator() {
        Umem.Builder builder = Umem.builder()
                .ignoreEnvironment()
                .options("jmx=off")
                .reapInterval(Duration.ZERO)
                .debug("guards,audit=32,quarantine=16m");
        settings.accept(builder);
        return builder.build();
    }

    private void checkAndClose(ExtensionContext context) {
        try (Umem umem = store(context).remove(Umem.class, Umem.class)) {
            if (umem != null) {
                List<String> findings = Findings.of(umem.inspector(), context.getExecutionException());
                if (!findings.isEmpty()) {
                    throw new AssertionError(String.join("\n", findings));
                }
            }
        }
    }

    /** A store shows what its parents hold too, so each context has a namespace of its own. */
    private ExtensionContext.Store store(ExtensionContext context) {
        return context.getStore(ExtensionContext.Namespace.create(this, context.getUniqueId()));
    }
}
