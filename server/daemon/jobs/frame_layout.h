/* Where the parts of a netCDF frame lie in its file.
 *
 * In the classic formats a file is a header, the variables without a time, and then one record for
 * each time. So frames are joined by sending the first up to its record, and then all the records.
 * The netCDF library cannot do that, since it writes only to files in which it can seek. */
#ifndef LWFR_SERVER_DAEMON_JOBS_FRAME_LAYOUT_H
#define LWFR_SERVER_DAEMON_JOBS_FRAME_LAYOUT_H

#include <stdbool.h>
#include <stdint.h>

#include "server/daemon/base/text.h"

typedef struct {
    int version; /* 2 for 64-bit offsets, and 5 for 64-bit data */
    int64_t record_offset, record_size;
    uint64_t record_hash; /* of the names, types and sizes of the record's variables */
} FrameLayout;

/* False unless the file, of that size, is a whole frame. */
bool frame_layout_read(int file, int64_t size, FrameLayout *layout);

/* Adds the first bytes of a file like that one, with another number of records. Returns how many
 * bytes of the frame they replace. */
int64_t frame_layout_add_start(Text *text, const FrameLayout *layout, int record_count);

#endif
