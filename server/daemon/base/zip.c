/* The records are those of PKWARE's APPNOTE, section 4.3, and the blocks those of RFC 1951. */
#include "server/daemon/base/zip.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#define ZLIB_CONST
#include <zlib.h>

#include "server/daemon/base/memory.h"

enum {
    LOCAL_HEADER = 0x04034b50,
    DATA_DESCRIPTOR = 0x08074b50,
    CENTRAL_HEADER = 0x02014b50,
    ZIP64_END = 0x06064b50,
    ZIP64_LOCATOR = 0x07064b50,
    END = 0x06054b50,
};
enum { VERSION = 20, ZIP64_VERSION = 45, MADE_ON_UNIX = 3 << 8, HAS_DESCRIPTOR = 1 << 3 };
enum { ZIP64_FIELD = 0x0001, TIMESTAMP_FIELD = 0x5455, TIMESTAMP_BYTES = 9 };
enum { BLOCK_BYTES = UINT16_MAX, BLOCK_HEADER_BYTES = 5, DEFLATE_MEMORY_LEVEL = 8 };

struct Zip {
    Text *output;
    uint64_t position; /* in the archive */
    Text directory;
    uint64_t entry_count;
    z_stream deflater;

    ZipEntry entry; /* its `path` is our own */
    bool has_wide_sizes;
    uint64_t header_position, data_position, added;
    uint32_t crc;
};

static void put(Text *text, uint64_t value, int bytes) {
    char little_endian[sizeof value];
    for (int i = 0; i < bytes; i++) {
        little_endian[i] = (char)(value >> (8 * i));
    }
    text_add_bytes(text, little_endian, (size_t)bytes);
}

static void emit(Zip *zip, const void *bytes, size_t size) {
    text_add_bytes(zip->output, bytes, size);
    zip->position += size;
}

static void emit_and_free(Zip *zip, Text *record) {
    emit(zip, record->data, record->size);
    free(record->data);
    *record = (Text){0};
}

Zip *zip_create(Text *output) {
    Zip *zip = memory_allocate(sizeof *zip);
    zip->output = output;
    int code = deflateInit2(&zip->deflater, Z_BEST_SPEED, Z_DEFLATED, -MAX_WBITS,
                            DEFLATE_MEMORY_LEVEL, Z_DEFAULT_STRATEGY);
    return memory_require(code == Z_OK ? zip : NULL);
}

void zip_destroy(Zip *zip) {
    if (zip != NULL) {
        deflateEnd(&zip->deflater);
        free((char *)zip->entry.path);
        free(zip->directory.data);
        free(zip);
    }
}

/* The fields that both of an entry's headers have before its checksum. */
static void put_method_and_date(Text *header, const ZipEntry *entry, bool is_zip64) {
    struct tm date;
    if (localtime_r(&entry->modified, &date) == NULL || date.tm_year < 80 || date.tm_year > 207) {
        date = (struct tm){.tm_year = 80, .tm_mday = 1};
    }
    put(header, is_zip64 ? ZIP64_VERSION : VERSION, 2);
    put(header, HAS_DESCRIPTOR, 2);
    put(header, Z_DEFLATED, 2);
    put(header, date.tm_hour << 11 | date.tm_min << 5 | date.tm_sec / 2, 2);
    put(header, (date.tm_year - 80) << 9 | (date.tm_mon + 1) << 5 | date.tm_mday, 2);
}

/* The date above is in local time, so the time in UTC follows the path. */
static void put_path_and_timestamp(Text *header, const ZipEntry *entry) {
    text_add(header, entry->path);
    put(header, TIMESTAMP_FIELD, 2);
    put(header, TIMESTAMP_BYTES - 4, 2);
    put(header, 1, 1);
    put(header, (uint64_t)entry->modified, 4);
}

static void put_zip64_field(Text *header, const uint64_t *values, size_t count) {
    put(header, ZIP64_FIELD, 2);
    put(header, count * sizeof *values, 2);
    for (size_t i = 0; i < count; i++) {
        put(header, values[i], 8);
    }
}

/* Some readers take the width of the descriptor's sizes from the header, and Java from the sizes
 * that it met. They agree only if the header foresees exactly whether either passes 32 bits, so an
 * entry that might do so by deflate's overhead alone is left uncompressed. */
static void choose_width(Zip *zip) {
    uint64_t size = zip->entry.size;
    uint64_t blocks = MAX(1, (size + BLOCK_BYTES - 1) / BLOCK_BYTES);
    zip->entry.compress &= size > UINT32_MAX || size < UINT32_MAX - (UINT32_MAX >> 6);
    zip->has_wide_sizes = size + blocks * BLOCK_HEADER_BYTES > UINT32_MAX;
}

static void begin_block(Zip *zip) {
    uint64_t left = zip->entry.size - zip->added;
    unsigned size = MIN(left, BLOCK_BYTES);
    uint8_t header[BLOCK_HEADER_BYTES] = {left == size, size, size >> 8, ~size, ~size >> 8};
    emit(zip, header, sizeof header);
}

void zip_begin_entry(Zip *zip, const ZipEntry *entry) {
    free((char *)zip->entry.path);
    zip->entry = *entry;
    zip->entry.path = memory_format("%s", entry->path);
    zip->header_position = zip->position;
    zip->added = zip->crc = 0;
    choose_width(zip);

    const uint64_t unknown_sizes[2] = {0};
    Text header = {0};
    put(&header, LOCAL_HEADER, 4);
    put_method_and_date(&header, entry, zip->has_wide_sizes);
    put(&header, 0, 4);
    put(&header, zip->has_wide_sizes ? UINT64_MAX : 0, 8);
    put(&header, strlen(entry->path), 2);
    put(&header, TIMESTAMP_BYTES + (zip->has_wide_sizes ? 4 + sizeof unknown_sizes : 0), 2);
    put_path_and_timestamp(&header, entry);
    if (zip->has_wide_sizes) {
        put_zip64_field(&header, unknown_sizes, 2);
    }
    emit_and_free(zip, &header);
    zip->data_position = zip->position;
}

static void add_compressed(Zip *zip, const char *bytes, size_t size, int flush) {
    zip->deflater.next_in = (const Bytef *)bytes;
    zip->deflater.avail_in = (uInt)size;
    do {
        Bytef room[1 << 14];
        zip->deflater.next_out = room;
        zip->deflater.avail_out = sizeof room;
        deflate(&zip->deflater, flush);
        emit(zip, room, sizeof room - zip->deflater.avail_out);
    } while (zip->deflater.avail_out == 0);
}

void zip_add(Zip *zip, const char *bytes, size_t size) {
    while (size > 0) {
        size_t part = MIN(size, BLOCK_BYTES - zip->added % BLOCK_BYTES);
        if (zip->entry.compress) {
            add_compressed(zip, bytes, part, Z_NO_FLUSH);
        } else {
            if (zip->added % BLOCK_BYTES == 0) {
                begin_block(zip);
            }
            emit(zip, bytes, part);
        }
        zip->crc = (uint32_t)crc32_z(zip->crc, (const Bytef *)bytes, part);
        zip->added += part;
        bytes += part;
        size -= part;
    }
}

static void add_to_directory(Zip *zip, uint64_t compressed) {
    const ZipEntry *entry = &zip->entry;
    const uint64_t wide[] = {entry->size, compressed, zip->header_position};
    bool is_zip64 = MAX(MAX(wide[0], wide[1]), wide[2]) >= UINT32_MAX;
    Text *header = &zip->directory;
    put(header, CENTRAL_HEADER, 4);
    put(header, MADE_ON_UNIX | ZIP64_VERSION, 2);
    put_method_and_date(header, entry, is_zip64);
    put(header, zip->crc, 4);
    put(header, is_zip64 ? UINT32_MAX : compressed, 4);
    put(header, is_zip64 ? UINT32_MAX : entry->size, 4);
    put(header, strlen(entry->path), 2);
    put(header, TIMESTAMP_BYTES + (is_zip64 ? 4 + sizeof wide : 0), 2);
    put(header, 0, 6); /* no comment, the first disk, and no internal attributes */
    put(header, (uint32_t)(S_IFREG | 0644) << 16, 4);
    put(header, is_zip64 ? UINT32_MAX : zip->header_position, 4);
    put_path_and_timestamp(header, entry);
    if (is_zip64) {
        put_zip64_field(header, wide, 3);
    }
    zip->entry_count++;
}

void zip_end_entry(Zip *zip) {
    if (zip->entry.compress) {
        add_compressed(zip, NULL, 0, Z_FINISH);
        deflateReset(&zip->deflater);
    } else if (zip->entry.size == 0) {
        begin_block(zip);
    }
    uint64_t compressed = zip->position - zip->data_position;
    Text descriptor = {0};
    put(&descriptor, DATA_DESCRIPTOR, 4);
    put(&descriptor, zip->crc, 4);
    put(&descriptor, compressed, zip->has_wide_sizes ? 8 : 4);
    put(&descriptor, zip->entry.size, zip->has_wide_sizes ? 8 : 4);
    emit_and_free(zip, &descriptor);
    add_to_directory(zip, compressed);
}

void zip_finish(Zip *zip) {
    uint64_t count = zip->entry_count;
    uint64_t start = zip->position;
    uint64_t size = zip->directory.size;
    Text *end = &zip->directory;
    if (count >= UINT16_MAX || MAX(start, size) >= UINT32_MAX) {
        put(end, ZIP64_END, 4);
        put(end, 44, 8); /* the bytes of this record that follow */
        put(end, MADE_ON_UNIX | ZIP64_VERSION, 2);
        put(end, ZIP64_VERSION, 2);
        put(end, 0, 8);     /* the first disk, twice */
        put(end, count, 8); /* on this disk */
        put(end, count, 8);
        put(end, size, 8);
        put(end, start, 8);
        put(end, ZIP64_LOCATOR, 4);
        put(end, 0, 4);
        put(end, start + size, 8);
        put(end, 1, 4); /* disk in all */
    }
    put(end, END, 4);
    put(end, 0, 4);
    put(end, MIN(count, UINT16_MAX), 2);
    put(end, MIN(count, UINT16_MAX), 2);
    put(end, MIN(size, UINT32_MAX), 4);
    put(end, MIN(start, UINT32_MAX), 4);
    put(end, 0, 2); /* no comment */
    emit_and_free(zip, end);
}
