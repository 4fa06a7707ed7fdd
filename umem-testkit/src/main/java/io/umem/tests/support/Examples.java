package io.umem.tests.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;

/**
 * Takes code from the manual and the Javadoc, and compiles and runs it as a user would.
 *
 * {@snippet :
 * String source = Examples.block("README.md", "java", "class Hello");
 * assertThat(Examples.program(tempDir, source).run().assertSuccess().out()).contains("hello");
 * }
 */
public final class Examples {
    private static final Pattern PACKAGE = Pattern.compile("(?m)^package ([\\w.]+);");
    private static final Pattern MODULE = Pattern.compile("(?m)^(?:open )?module [\\w.]+ \\{");
    private static final Pattern MODULE_DIRECTORY = Pattern.compile("<module>(.*?)</module>");
    private static final Pattern SNIPPET = Pattern.compile("\\{@snippet[^:]*:");
    private static final Pattern TYPE =
            Pattern.compile("(?m)^(?:(?:public|final|abstract) )*(?:class|record|interface|enum) (\\w+)");

    private Examples() {}

    /** Returns the path of every page of the manual, from the root of the project. */
    public static List<String> pages() {
        try (Stream<Path> files = Files.list(Path.of("..", "docs"))) {
            Stream<String> docs = files.map(file -> "docs/" + file.getFileName())
                    .filter(page -> page.endsWith(".md"))
                    .sorted();
            return Stream.concat(Stream.of("README.md", "CONTRIBUTING.md"), docs)
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns a page, given its path from the root of the project. */
    public static String page(String path) {
        try {
            return Files.readString(Path.of("..", path));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns the fenced blocks of a page that are in {@code language}. */
    public static List<String> blocks(String page, String language) {
        return Pattern.compile("(?ms)^```" + Pattern.quote(language) + "\\R(.*?)^```")
                .matcher(page(page))
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    /** Returns the one fenced block that holds {@code text}. */
    public static String block(String page, String language, String text) {
        List<String> matching = blocks(page, language).stream()
                .filter(block -> block.contains(text))
                .toList();
        assertThat(matching).as("blocks of %s that hold %s", page, text).hasSize(1);
        return matching.getFirst();
    }

    /** Returns the path of every main source file but those of the tools and the tests, from the root of the project. */
    public static List<String> librarySources() {
        Path root = Path.of("..");
        return MODULE_DIRECTORY
                .matcher(page("pom.xml"))
                .results()
                .map(module -> module.group(1))
                .filter(module -> !page(module + "/pom.xml").contains("<umem.unpublished>true"))
                .flatMap(module -> javaFiles(root.resolve(module, "src/main/java")).stream())
                .map(file -> root.relativize(file).toString())
                .toList();
    }

    /** Returns the code of each snippet in the Javadoc of a source file. */
    public static List<String> snippets(String file) {
        String text = page(file).replaceAll("(?m)^ *\\*", "");
        return SNIPPET.matcher(text)
                .results()
                .map(opening -> upToUnmatchedBrace(text.substring(opening.end())))
                .toList();
    }

    /** Compiles whole source files, and returns a child that is ready to run the first of them. */
    public static ChildJvm program(Path directory, String... sources) {
        return ChildJvm.of(className(sources[0])).addToClassPath(compile(directory, sources));
    }

    /**
     * Compiles whole source files under {@code directory}, and returns the directory of their classes. Each file is named
     * after its first public type, or else {@code Main}. With a module declaration among them, they make a module.
     */
    public static Path compile(Path directory, String... sources) {
        Path classes = directory.resolve("classes");
        List<String> arguments = new ArrayList<>(List.of("-proc:none", "-d", classes.toString()));
        boolean modular = false;
        for (String source : sources) {
            boolean declaration = MODULE.matcher(source).find();
            modular |= declaration;
            String name = declaration ? "module-info" : className(source).replace('.', '/');
            arguments.add(
                    write(directory.resolve("src/" + name + ".java"), source).toString());
        }
        arguments.addAll(
                modular
                        ? List.of("-p", ClassPath.join(ClassPath.library()))
                        : List.of("-cp", ClassPath.join(ClassPath.all())));
        runTool("javac", arguments);
        return classes;
    }

    /** Packs a directory of classes into a jar beside it. */
    public static Path jar(Path classes, String fileName) {
        Path jar = classes.resolveSibling(fileName);
        runTool("jar", List.of("--create", "--file", jar.toString(), "-C", classes.toString(), "."));
        return jar;
    }

    /** Writes a file, and the directories that lead to it. */
    public static Path write(Path file, String text) {
        try {
            Files.createDirectories(file.getParent());
            return Files.writeString(file, text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static List<Path> javaFiles(Path directory) {
        if (!Files.exists(directory)) {
            return List.of();
        }
        try (Stream<Path> files = Files.walk(directory)) {
            return files.filter(file -> file.toString().endsWith(".java"))
                    .sorted()
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Javadoc ends a snippet by the same rule. */
    private static String upToUnmatchedBrace(String text) {
        int depth = 0;
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) == '{') {
                depth++;
            } else if (text.charAt(i) == '}' && --depth < 0) {
                return text.substring(0, i);
            }
        }
        throw new AssertionError("a snippet has no end: " + text);
    }

    private static String className(String source) {
        Matcher inPackage = PACKAGE.matcher(source);
        // A compact source file has its main method at the top level, and any type in it is a nested one.
        boolean compact = Pattern.compile("(?m)^void main\\(").matcher(source).find();
        String name = TYPE.matcher(compact ? "" : source)
                .results()
                .reduce((first, next) ->
                        !first.group().contains("public") && next.group().contains("public") ? next : first)
                .map(type -> type.group(1))
                .orElse("Main");
        return inPackage.find() ? inPackage.group(1) + "." + name : name;
    }

    private static void runTool(String name, List<String> arguments) {
        StringWriter output = new StringWriter();
        PrintWriter writer = new PrintWriter(output, true);
        int status = ToolProvider.findFirst(name).orElseThrow().run(writer, writer, arguments.toArray(String[]::new));
        assertThat(status).as("%s said:%n%s", name, output).isZero();
    }
}
