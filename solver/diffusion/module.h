/* The machine code of a problem's diffusion. */
#ifndef LWFR_SOLVER_DIFFUSION_MODULE_H
#define LWFR_SOLVER_DIFFUSION_MODULE_H

#include "solver/codegen/native.h"
#include "solver/diffusion/pass.h"

/* Compiles it, or takes it from the cache. All ranks call this together. */
LwfrStatus lwfr_diffusion_load(const LwfrProblem *problem, LwfrSimd simd, LwfrNative *native,
                               const LwfrDiffusionKernel **kernel, LwfrError *error);

/* As lwfr_solver_precompile. It does nothing for a problem without diffusion. */
LwfrStatus lwfr_diffusion_precompile(const LwfrProblem *problem, LwfrSimd simd, LwfrError *error);

#endif
