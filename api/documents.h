/* The documents in which the API describes itself. */
#ifndef LWFR_API_DOCUMENTS_H
#define LWFR_API_DOCUMENTS_H

#include "api/asset.h"

/* job.schema.json and openapi.json. */
extern const LwfrAsset lwfr_documents[];

/* The example jobs, as NAME.json. */
extern const LwfrAsset lwfr_examples[];

/* The library of equations, as TYPE.json. */
extern const LwfrAsset lwfr_library[];

/* The example studies, likewise. */
extern const LwfrAsset lwfr_study_examples[];

#endif
