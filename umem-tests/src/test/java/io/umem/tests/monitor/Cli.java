package io.umem.tests.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.Strictness;
import io.umem.cli.Main;
import io.umem.tests.support.ChildJvm;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.stream.Stream;

/** Runs the {@code umem} command in this JVM. */
final class Cli {
    private Cli() {}

    static ChildJvm.Result umem(Object... args) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        String[] words = Stream.of(args).map(String::valueOf).toArray(String[]::new);
        return new ChildJvm.Result(
                Main.run(new PrintWriter(out), new PrintWriter(err), words), out.toString(), err.toString());
    }

    /** Returns a child that, like a user's program, has the library but not the tool. */
    static ChildJvm target(Class<?> main) {
        return ChildJvm.of(main).without("umem-cli");
    }

    static List<JsonObject> allocators(ChildJvm.Result result) {
        assertThat(result.out()).matches("[ -~]+\n");
        JsonObject all =
                new GsonBuilder().setStrictness(Strictness.STRICT).create().fromJson(result.out(), JsonObject.class);
        return all.getAsJsonArray("allocators").asList().stream()
                .map(JsonElement::getAsJsonObject)
                .toList();
    }

    static void assertFails(ChildJvm.Result result, String complaint) {
        assertThat(result.assertExitCode(3).out()).isEmpty();
        assertThat(result.err()).hasLineCount(1).startsWith("umem: ").contains(complaint);
    }
}
