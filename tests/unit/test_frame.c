#include <netcdf.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#include "api/job.h"
#include "solver/output/frame.h"
#include "solver/view/view.h"

static const char JOB[] =
    "{\"equation\": \"euler\", \"domain\": {\"x\": [0, 1], \"y\": [0, 1], \"cells\": [3, 2]},"
    " \"initial\": {\"rho\": \"1 + x + 2*y\", \"p\": 1}, \"boundary\": \"outflow\","
    " \"scheme\": {\"degree\": 1}, \"time\": {\"end\": 1}}";

enum { FIELD_BYTES = 3 * 2 * 4 * 8 };

/* Writes a frame, reads it as `lwfr frame` does, and returns its format. */
static int write_and_view(const LwfrFrame *frame) {
    char top[] = "/tmp/lwfr-frame-XXXXXX";
    assert_non_null(mkdtemp(top));
    LwfrFolder *folder = NULL;
    LwfrError error;
    assert_int_equal(lwfr_folder_open(top, &folder, &error), LWFR_OK);
    assert_int_equal(lwfr_frame_stage(frame, 0, folder, &(LwfrQuota){0}, &error), LWFR_OK);
    assert_int_equal(lwfr_folder_commit(folder, &error), LWFR_OK);
    lwfr_folder_close(folder);

    char path[64];
    snprintf(path, sizeof path, "%s/" LWFR_FRAME_STEM ".nc", top, 0);
    double place[] = {0.7, 0.6, 0.5};
    double time = -1;
    double rho = 0;
    double *fields[LWFR_MAX_FIELDS] = {&rho};
    LwfrGrid grid = {{1, 1, 1}, {&place[0], &place[1], &place[2]}};
    assert_int_equal(lwfr_view_frame(frame->problem, path, &grid, &time, fields, &error), LWFR_OK);
    assert_float_equal(rho, 2.9, 1e-6);

    int id = 0;
    int format = 0;
    assert_int_equal(nc_open(path, NC_NOWRITE, &id), NC_NOERR);
    assert_int_equal(nc_inq_format(id, &format), NC_NOERR);
    nc_close(id);
    unlink(path);
    rmdir(top);
    return format;
}

static void only_a_field_that_outgrows_the_offset_format_gets_the_data_format(void **unused) {
    (void)unused;
    LwfrJob *job = NULL;
    json_t *mistakes = NULL;
    LwfrSolver *solver = NULL;
    LwfrError error;
    assert_int_equal(lwfr_job_read(JOB, strlen(JOB), &job, &mistakes), LWFR_JOB_ACCEPTED);
    assert_int_equal(lwfr_solver_create(&job->problem, &solver, &error), LWFR_OK);
    LwfrFrame frame = {&job->problem, solver, JOB, FIELD_BYTES};
    assert_int_equal(write_and_view(&frame), NC_FORMAT_64BIT_OFFSET);
    frame.offset_format_bytes--;
    assert_int_equal(write_and_view(&frame), NC_FORMAT_64BIT_DATA);
    lwfr_solver_destroy(solver);
    lwfr_job_destroy(job);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_a_field_that_outgrows_the_offset_format_gets_the_data_format),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
