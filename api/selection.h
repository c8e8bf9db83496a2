/* Which values of a frame a user asks for. */
#ifndef LWFR_API_SELECTION_H
#define LWFR_API_SELECTION_H

#include "solver/view/view.h"

/* The most numbers in one answer, not counting the exact solution's. */
enum { LWFR_MAX_SELECTED_VALUES = 8000000 };

/* As typed; NULL where nothing was. */
typedef struct {
    const char *fields, *formula, *points, *place[2];
} LwfrSelectionText;

typedef struct {
    LwfrGrid grid;
    bool is_plane;
    bool wanted[LWFR_MAX_FIELDS];
} LwfrSelection;

/* The problem must have been read with the formula, if there is one. Clear the selection even if
 * this fails. */
LwfrStatus lwfr_selection_read(const LwfrProblem *problem, const LwfrSelectionText *text,
                               LwfrSelection *selection, LwfrError *error);
void lwfr_selection_clear(LwfrSelection *selection);

#endif
