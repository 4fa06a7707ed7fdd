package io.umem.cli.demo;

import io.umem.cli.console.Failure;
import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Predicate;

/** Lists files as {@code grep -r} does: a link is followed if it is named, and not if it is met, so no walk loops. */
final class FileFinder extends SimpleFileVisitor<Path> {
    private final List<Path> files = new ArrayList<>();
    private final Predicate<Path> wanted;
    private final BiConsumer<Path, IOException> onError;

    private FileFinder(Predicate<Path> wanted, BiConsumer<Path, IOException> onError) {
        this.wanted = wanted;
        this.onError = onError;
    }

    /** Returns the named files, and the wanted ones in the named directories. A name that is not there is fatal. */
    static List<Path> find(List<Path> named, Predicate<Path> wanted, BiConsumer<Path, IOException> onError) {
        FileFinder finder = new FileFinder(wanted, onError);
        for (Path path : named) {
            try {
                if (Files.readAttributes(path, BasicFileAttributes.class).isDirectory()) {
                    Files.walkFileTree(Files.isSymbolicLink(path) ? path.toRealPath() : path, finder);
                } else {
                    finder.files.add(path);
                }
            } catch (IOException e) {
                throw new Failure(path.toString(), e);
            }
        }
        return finder.files;
    }

    @Override
    public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
        if (attributes.isRegularFile() && wanted.test(file)) {
            files.add(file);
        }
        return FileVisitResult.CONTINUE;
    }

    @Override
    public FileVisitResult visitFileFailed(Path file, IOException e) {
        onError.accept(file, e);
        return FileVisitResult.CONTINUE;
    }
}
