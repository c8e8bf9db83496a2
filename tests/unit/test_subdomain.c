#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "solver/parallel/ranks.h"
#include "solver/parallel/subdomain.h"

static LwfrProblem problem;

static LwfrLayout periodic_mesh(int dimensions, int x, int y, int z) {
    problem =
        (LwfrProblem){.dimensions = dimensions, .axes = {{.cells = x}, {.cells = y}, {.cells = z}}};
    return lwfr_layout_make(&problem, LWFR_SIMD_BASELINE);
}

static void a_thousand_ranks_have_work_on_256_cubed(void **unused) {
    (void)unused;
    LwfrLayout layout = periodic_mesh(3, 256, 256, 256);
    LwfrGrid grid = lwfr_subdomain_grid(&problem, &layout, 1000);
    assert_int_equal(lwfr_grid_count(&grid), 1000);
    for (int rank = 0; rank < 1000; rank++) {
        LwfrSubdomain own = lwfr_subdomain_make(&layout, grid, rank);
        assert_in_range((own.end[1] - own.first[1]) * (own.end[2] - own.first[2]), 60, 77);
    }
}

/* The layers next to a rank's own are where an exchange of depth 1 puts them. */
static void check_halos(LwfrLayout layout, const LwfrSubdomain *own) {
    lwfr_subdomain_narrow(own, &layout);
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        int layers = layout.layers[axis];
        bool cut = own->neighbours[axis][0] != LWFR_NO_RANK;
        for (int layer = own->first[axis] - 1; cut && layer <= own->end[axis]; layer++) {
            assert_int_equal(lwfr_layout_layer(&layout, axis, (layer + layers) % layers),
                             layer - own->first[axis] + LWFR_HALO_LAYERS);
        }
    }
}

static void check_sharing(LwfrLayout layout, int ranks) {
    LwfrGrid grid = lwfr_subdomain_grid(&problem, &layout, ranks);
    size_t blocks = 0;
    for (int rank = 0; rank < ranks; rank++) {
        LwfrSubdomain own = lwfr_subdomain_make(&layout, grid, rank);
        LwfrCells box = {{own.first[0], own.first[1], own.first[2]},
                         {own.end[0], own.end[1], own.end[2]}};
        for (size_t n = 0; n < lwfr_cells_count(&box); n++, blocks++) {
            int cell[LWFR_AXES];
            lwfr_cells_at(&box, n, cell);
            cell[0] *= layout.lanes;
            assert_int_equal(lwfr_subdomain_owner(&layout, grid, cell), rank);
        }
        check_halos(layout, &own);
    }
    assert_int_equal(blocks, lwfr_layout_block_count(&layout));
}

static void every_block_has_one_owner(void **unused) {
    (void)unused;
    for (int ranks = 1; ranks < 14; ranks++) {
        for (int n = 1; n < 14; n++) {
            check_sharing(periodic_mesh(1, 23 * n, 1, 1), ranks);
            check_sharing(periodic_mesh(2, 3, n, 1), ranks);
            check_sharing(periodic_mesh(3, 3, n, 14 - n), ranks);
            check_sharing(periodic_mesh(3, 1, n, n), ranks);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_thousand_ranks_have_work_on_256_cubed),
        cmocka_unit_test(every_block_has_one_owner),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
