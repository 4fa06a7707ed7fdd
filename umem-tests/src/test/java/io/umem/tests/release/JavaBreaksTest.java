package io.umem.tests.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import io.umem.tests.support.Examples;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** The guard objects to each way of breaking a type, a module or an artifact, and to no compatible change. */
class JavaBreaksTest {
    /** A type before and after, and a part of the guard's complaint. */
    private static final List<String[]> CHANGES =
            """
            class T {} | class U {} | .T is a class
            class T { public class N {} } | class T { class N {} } | .T$N
            class T {} | interface T {} | is a class
            class T {} | final class T {} | can be extended
            class T {} | abstract class T {} | is concrete
            class T {} | class T { private T() {} } | <init>()
            class T extends Exception {} | class T {} | is a Exception
            class T<A> {} | class T<A, B> {} | takes <A extends Object>
            class T { public void f() {} } | class T {} | has f(): void
            class T { public void f() {} } | class T { protected void f() {} } | has f(): void
            class T { protected void f() {} } | class T { void f() {} } | protected f()
            class T { public void f() {} } | class T { public static void f() {} } | has f(): void
            class T { public void f() {} } | class T { public final void f() {} } | override f()
            class T { public static final int N = 1; } | class T { public static final int N = 2; } | N: int = 1
            class T { public int n; } | class T { public final int n = Math.abs(1); } | lets n be set
            interface T { void f(int a); } | interface T { void f(long a); } | gone: io.umem.p
            interface T { int f(); } | interface T { long f(); } | has f(): int
            interface T { Class<Long> f(); } | interface T { Class<Byte> f(); } | Class<Long>
            interface T { void f(int... a); } | interface T { void f(int[] a); } | varargs
            interface T { void f(); } | interface T { void f() throws Exception; } | has f(): void
            interface T extends AutoCloseable { void close(); } | interface T extends AutoCloseable {} | has close(): void
            interface T {} | interface T { void f(); } | demands an implementation of f()
            interface T {} | interface T extends Runnable {} | demands an implementation of run()
            interface T { default void f() {} } | interface T { void f(); } | demands an implementation of f()
            interface T {} | sealed interface T { record R() implements T {} } | can be extended
            abstract class T {} | abstract class T { protected abstract void f(); } | demands
            enum T { A, B } | enum T { A } | has static B
            record T(int a, int b) {} | record T(int b, int a) {} | components (a, b)
            @interface T {} | @interface T { int n(); } | demands
            class T {} | class T { public final void f() {} public int n; public interface N { void g(); } } |
            class T { void f() {} private int n; static class N {} } | class T {} |
            final class T {} | class T {} |
            class T { public String toString() { return ""; } } | class T {} |
            class T { public void f() {} } | class T extends S {} class S { public void f() {} } |
            interface T {} | interface T { default void f() {} static void g() {} } |
            interface T { void f(); } | interface T { default void f() throws IllegalStateException {} } |
            enum T { A } | enum T { A, B } |
            @interface T {} | @interface T { int n() default 1; } |
            """.lines().map(line -> line.split(" ?\\| ?", -1)).toList();

    @TempDir
    private Path directory;

    @TestFactory
    Stream<DynamicTest> types() {
        Path before = compileColumn(0);
        Path after = compileColumn(1);
        return IntStream.range(0, CHANGES.size())
                .mapToObj(row -> dynamicTest(String.join(" | ", CHANGES.get(row)), () -> {
                    List<String> breaks = facts(after, row).breaksOf(facts(before, row));
                    String complaint = CHANGES.get(row)[2];
                    if (complaint.isEmpty()) {
                        assertThat(breaks).isEmpty();
                    } else {
                        assertThat(breaks).anyMatch(line -> line.contains(complaint));
                    }
                }));
    }

    @Test
    void modulesAndArtifacts() throws Exception {
        String exports = "module m { exports io.umem.p; requires transitive java.sql; }";
        Facts released = project("released", "<artifactId>a</artifactId>", exports);

        assertThat(project("renamed", "<groupId>h</groupId><artifactId>b</artifactId>", exports.replace(" m ", " n "))
                        .breaksOf(released))
                .contains("gone: artifact g:a", "gone: module m");
        assertThat(project("hidden", "<artifactId>a</artifactId>", "module m { exports io.umem.p to java.sql; }")
                        .breaksOf(released))
                .contains("gone: module m exports io.umem.p", "gone: io.umem.p.T")
                .contains("gone: module m requires transitive java.sql")
                .doesNotContain("gone: artifact g:a", "gone: module m");
    }

    private Facts project(String name, String coordinates, String module) throws Exception {
        Path root = directory.resolve(name);
        Examples.write(root.resolve("pom.xml"), "<project><modules><module>a</module></modules></project>");
        Examples.write(
                root.resolve("a/pom.xml"),
                "<project><parent><groupId>g</groupId></parent>" + coordinates + "</project>");
        Examples.compile(root.resolve("a/target"), module, "package io.umem.p;\npublic class T {}");
        return Artifact.allOf(root).getFirst().facts();
    }

    private Path compileColumn(int column) {
        return Examples.compile(
                directory.resolve("column" + column),
                IntStream.range(0, CHANGES.size())
                        .mapToObj(row -> source(row, CHANGES.get(row)[column]))
                        .toArray(String[]::new));
    }

    private static String source(int row, String type) {
        // Examples names a file after a plain declaration at the start of a line, so the comment holds one.
        String name = type.replaceFirst(".*?(?:class|interface|enum|record) (\\w+).*", "$1");
        return "package io.umem.p" + row + ";\n/*\npublic class " + name + "\n*/ public " + type;
    }

    private static Facts facts(Path classes, int row) throws IOException {
        Facts facts = new Facts();
        new JavaApi(classes, facts).addPackage("io.umem.p" + row);
        return facts;
    }
}
