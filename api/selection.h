/* Which values of a frame a user asks for. */
#ifndef LWFR_API_SELECTION_H
#define LWFR_API_SELECTION_H

#include "solver/view/grid.h"

/* The most numbers in one answer, not counting the exact solution's. */
enum { LWFR_MAX_SELECTED_VALUES = 8000000 };

/* As typed; NULL where nothing was. */
typedef struct {
    const char *fields, *formula, *points, *place[LWFR_AXES];
} LwfrSelectionText;

typedef struct {
    LwfrGrid grid;
    size_t row_length; /* on a plane, the places along the first axis that is not cut; else 0 */
    bool wanted[LWFR_MAX_FIELDS];
} LwfrSelection;

/* The problem must have been read with the formula, if there is one. Clear the selection even if
 * this fails. */
LwfrStatus lwfr_selection_read(const LwfrProblem *problem, const LwfrSelectionText *text,
                               LwfrSelection *selection, LwfrError *error);
void lwfr_selection_clear(LwfrSelection *selection);

#endif
