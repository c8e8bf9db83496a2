import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/** Reads an archive from standard input, which checks each entry, and prints the names and sizes. */
class Unzip {
    public static void main(String[] arguments) throws IOException {
        var zip = new ZipInputStream(new BufferedInputStream(System.in, 1 << 16));
        for (ZipEntry entry; (entry = zip.getNextEntry()) != null; ) {
            long size = zip.transferTo(OutputStream.nullOutputStream());
            System.out.println(entry.getName() + " " + size);
        }
    }
}
