#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "api/event.h"

static LwfrEvent read_back(LwfrEvent event) {
    LwfrEvent read = {0};
    char *line = lwfr_event_format(&event);
    assert_null(strchr(line, '\n'));
    assert_true(lwfr_event_parse(line, strlen(line), &read));
    assert_int_equal(read.type, event.type);
    free(line);
    return read;
}

static void every_kind_reads_back(void **state) {
    (void)state;
    read_back((LwfrEvent){.type = LWFR_EVENT_SUCCEEDED});
    read_back((LwfrEvent){.type = LWFR_EVENT_STOPPED});
    assert_int_equal(read_back((LwfrEvent){.type = LWFR_EVENT_STARTED, .pid = 4711}).pid, 4711);

    LwfrEvent frame = read_back((LwfrEvent){.type = LWFR_EVENT_FRAME, .frame = {5, 0.1}});
    assert_true(frame.frame.index == 5 && frame.frame.time == 0.1);

    LwfrProgress sent = {.fraction = 1.0 / 3, .time = 0.25, .steps = 1LL << 40, .eta_seconds = -1};
    LwfrProgress got =
        read_back((LwfrEvent){.type = LWFR_EVENT_PROGRESS, .progress = sent}).progress;
    assert_true(got.fraction == sent.fraction && got.time == sent.time);
    assert_true(got.steps == sent.steps && got.eta_seconds < 0);
}

static void a_message_with_broken_characters_still_arrives(void **state) {
    (void)state;
    LwfrEvent event = {.type = LWFR_EVENT_FAILED, .failure = {"storage", "\"π\"\n\xff \xe2\x88"}};
    LwfrEvent read = read_back(event);
    assert_string_equal(read.failure.code, "storage");
    assert_string_equal(read.failure.message, "\"π\"\n? ??");
}

static void damaged_and_unknown_lines_are_refused(void **state) {
    (void)state;
    const char *lines[] = {"",
                           "[]",
                           "{\"event\": \"succ",
                           "{\"event\": \"other\"}",
                           "{\"event\": \"frame\"}",
                           "{\"event\": \"failed\", \"code\": 1}"};
    for (size_t i = 0; i < sizeof lines / sizeof *lines; i++) {
        LwfrEvent event;
        assert_false(lwfr_event_parse(lines[i], strlen(lines[i]), &event));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_reads_back),
        cmocka_unit_test(a_message_with_broken_characters_still_arrives),
        cmocka_unit_test(damaged_and_unknown_lines_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
