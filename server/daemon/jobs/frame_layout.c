/* The grammar is that of "File Format Specifications" in the netCDF User's Guide. */
#include "server/daemon/jobs/frame_layout.h"

#include <unistd.h>

enum { MAGIC = ('C' << 16) | ('D' << 8) | 'F', WORD = 4, LONG_WORD = 8 };

/* Failure is sticky, and all that is read after it is 0. */
typedef struct {
    int file;
    int64_t file_size, offset;
    int count_size; /* the bytes of a count or a length */
    int64_t record_dimension;
    bool failed;
} Reader;

static int count_size_of(int version) {
    return version == 5 ? LONG_WORD : WORD;
}

static uint64_t read_integer(Reader *reader, int size) {
    uint8_t bytes[LONG_WORD] = {0};
    reader->failed =
        reader->failed || pread(reader->file, bytes, (size_t)size, reader->offset) != size;
    reader->offset += size;
    uint64_t value = 0;
    for (int i = 0; i < size && !reader->failed; i++) {
        value = value << 8 | bytes[i];
    }
    return value;
}

/* Nothing in a whole file counts more than its bytes. */
static int64_t read_bounded(Reader *reader, int size) {
    uint64_t value = read_integer(reader, size);
    reader->failed |= value > (uint64_t)reader->file_size;
    return reader->failed ? 0 : (int64_t)value;
}

static int64_t read_count(Reader *reader) {
    return read_bounded(reader, reader->count_size);
}

/* A list begins with a tag for its kind, which its place tells already. */
static int64_t read_list_length(Reader *reader) {
    read_integer(reader, WORD);
    return read_count(reader);
}

static uint64_t mix(uint64_t hash, uint64_t value) {
    return (hash ^ value) * UINT64_C(0x100000001b3);
}

/* Returns its hash. */
static uint64_t read_name(Reader *reader) {
    uint64_t hash = 0;
    for (int64_t left = read_count(reader); left > 0 && !reader->failed; left -= WORD) {
        hash = mix(hash, read_integer(reader, WORD));
    }
    return hash;
}

static void skip_attributes(Reader *reader) {
    static const int type_sizes[] = {0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    for (int64_t left = read_list_length(reader); left > 0 && !reader->failed; left--) {
        read_name(reader);
        uint64_t type = read_integer(reader, WORD);
        int64_t count = read_count(reader);
        reader->failed |= type >= sizeof type_sizes / sizeof *type_sizes;
        reader->offset += reader->failed ? 0 : (count * type_sizes[type] + WORD - 1) / WORD * WORD;
    }
}

static void read_dimensions(Reader *reader) {
    int64_t count = read_list_length(reader);
    for (int64_t dimension = 0; dimension < count && !reader->failed; dimension++) {
        read_name(reader);
        if (read_count(reader) == 0) {
            reader->record_dimension = dimension;
        }
    }
}

static void read_variable(Reader *reader, FrameLayout *layout) {
    uint64_t name = read_name(reader);
    bool is_in_record = false;
    for (int64_t rank = read_count(reader); rank > 0 && !reader->failed; rank--) {
        is_in_record |= read_count(reader) == reader->record_dimension;
    }
    skip_attributes(reader);
    uint64_t type = read_integer(reader, WORD);
    int64_t size = read_count(reader);
    int64_t offset = read_bounded(reader, LONG_WORD);
    if (!is_in_record) {
        return;
    }
    if (layout->record_size == 0) {
        layout->record_offset = offset;
    }
    reader->failed |= offset != layout->record_offset + layout->record_size;
    layout->record_size += size;
    layout->record_hash = mix(mix(mix(layout->record_hash, name), type), (uint64_t)size);
}

static void read_header(Reader *reader, FrameLayout *layout) {
    reader->failed |= read_integer(reader, 3) != MAGIC;
    layout->version = (int)read_integer(reader, 1);
    reader->failed |= layout->version != 2 && layout->version != 5;
    reader->count_size = count_size_of(layout->version);
    reader->failed |= read_count(reader) != 1;
    read_dimensions(reader);
    skip_attributes(reader);
    for (int64_t left = read_list_length(reader); left > 0 && !reader->failed; left--) {
        read_variable(reader, layout);
    }
}

bool frame_layout_read(int file, int64_t size, FrameLayout *layout) {
    *layout = (FrameLayout){0};
    Reader reader = {.file = file, .file_size = size, .record_dimension = -1};
    read_header(&reader, layout);
    return !reader.failed && layout->record_size > 0 &&
           layout->record_offset + layout->record_size <= size;
}

int64_t frame_layout_add_start(Text *text, const FrameLayout *layout, int record_count) {
    char start[WORD + LONG_WORD] = {'C', 'D', 'F', (char)layout->version};
    int size = WORD + count_size_of(layout->version);
    for (int i = 0; i < WORD; i++) {
        start[size - 1 - i] = (char)(record_count >> 8 * i);
    }
    text_add_bytes(text, start, (size_t)size);
    return size;
}
