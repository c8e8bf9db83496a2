/* A zip archive that is written from front to back, so that it can be sent while it is made.
 *
 * An entry's checksum then has to follow its data, and Java's streaming reader allows that only for
 * deflated entries. So data that is not worth compressing goes into deflate's stored blocks, which
 * libarchive cannot be asked for. */
#ifndef LWFR_SERVER_DAEMON_BASE_ZIP_H
#define LWFR_SERVER_DAEMON_BASE_ZIP_H

#include <time.h>

#include "server/daemon/base/text.h"

typedef struct Zip Zip;

typedef struct {
    const char *path; /* in ASCII */
    uint64_t size;
    time_t modified;
    bool compress;
} ZipEntry;

/* The other functions add the archive's bytes to `output`, which may be emptied between calls. */
Zip *zip_create(Text *output);
void zip_destroy(Zip *zip);

/* Between these two, zip_add gets exactly the entry's `size` in bytes. */
void zip_begin_entry(Zip *zip, const ZipEntry *entry);
void zip_end_entry(Zip *zip);
void zip_add(Zip *zip, const char *bytes, size_t size);

void zip_finish(Zip *zip);

#endif
