/* What a kernel can do. One that is compiled for a job has only the FEATURES that the job uses, so
 * the rest costs it nothing. */
#ifndef LWFR_SOLVER_KERNEL_FEATURES_H
#define LWFR_SOLVER_KERNEL_FEATURES_H

#define LWFR_FEATURE_SOURCE 0x1
#define LWFR_FEATURE_BLEND 0x2
#define LWFR_FEATURE_TVB 0x4
#define LWFR_FEATURE_UNSTEADY_FLUX 0x8 /* it depends on t */
#define LWFR_FEATURE_SHARP 0x10
#define LWFR_FEATURE_STRETCHED 0x20
#define LWFR_FEATURE_SOLID 0x40
#define LWFR_FEATURE_STEADY 0x80
#define LWFR_FEATURE_PRODUCTS 0x100 /* that are not conservative */
#define LWFR_FEATURE_JUMPS 0x200    /* of the flux with the place */
#define LWFR_FEATURE_VACUUM 0x400
#define LWFR_FEATURE_BED 0x800 /* the products are in the slope of a free surface */
#define LWFR_FEATURE_IMPLICIT 0x1000
#define LWFR_FEATURE_RUNGE_KUTTA 0x2000

/* Those of the kernels that are built ahead. */
#define LWFR_PREBUILT_FEATURES                                                                     \
    (LWFR_FEATURE_SOURCE | LWFR_FEATURE_BLEND | LWFR_FEATURE_TVB | LWFR_FEATURE_SHARP)

#define WITH(feature) ((FEATURES & LWFR_FEATURE_##feature) != 0)

#endif
