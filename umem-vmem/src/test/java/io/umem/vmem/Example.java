package io.umem.vmem;

final class Example {
    private Example() {}

    static void main() {
        // IDs from 1 to 65,535. Next fit does not reuse one until the others have had their turn.
        try (Vmem ids = Vmem.builder("ids").span(1, 65_535).fit(Fit.NEXT).build()) {
            long first = ids.alloc(1);
            ids.free(first, 1);
            IO.println("IDs " + first + " and " + ids.alloc(1));
        }

        // Space in a 1 GiB file after its header, in blocks of 512 bytes.
        Vmem file =
                Vmem.builder("file").quantum(512).span(512, (1L << 30) - 512).build();
        long table = file.alloc(10_000, Constraints.NONE.alignedTo(4096));
        IO.println("table at " + table);

        // Small records, packed into 64 KiB pieces of the same file.
        Vmem rows =
                Vmem.builder("rows").quantum(16).source(file).importSize(65_536).build();
        long row = rows.alloc(100);
        IO.println("row at " + row + ", file holds " + file.allocatedSize());
        rows.free(row, 100);
        IO.println("row freed, file holds " + file.allocatedSize());
    }
}
