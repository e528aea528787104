// The kernels of dsp/kernels/pedal.h. A register holds consecutive frames of one side.

#include "frames.inc"

#define peak_even v30                   // two running peaks, so that neither waits for the other
#define peak_odd v31

.macro  START_PEAK
        movi    peak_even.4s, #0
        movi    peak_odd.4s, #0
.endm

.macro  RAISE_PEAK size
.if copy % 2
        fmax    peak_odd.4s, peak_odd.4s, \size\().4s
.else
        fmax    peak_even.4s, peak_even.4s, \size\().4s
.endif
.endm

// Sets the flag if any lane is audible.
.macro  REPORT_PEAK heard
        SPLAT_FLOAT v1, 1.0e-5          // kInaudibleSample
        fmax    v0.4s, peak_even.4s, peak_odd.4s
        fmaxv   s0, v0.4s
        ldr     w6, [\heard]
        fcmp    s0, s1
        cset    w7, gt
        orr     w6, w6, w7
        str     w6, [\heard]
.endm

#define samples x0
#define limit v29

.macro  ADMIT_VECTOR
        GET     0, samples
        facge   v1.4s, limit.4s, v0.4s  // false for NaN
        and     v0.16b, v0.16b, v1.16b
        PUT     0, samples
        fabs    v0.4s, v0.4s
        RAISE_PEAK v0
.endm

// samples, heard, frames
KERNEL admit
        SPLAT_FLOAT limit, 1.0e6        // kLargestSample
        START_PEAK
        EACH_FRAME x2, ADMIT_VECTOR, 4, samples
        REPORT_PEAK x1
        ret

#define output x0
#define input x1
#define gains x2

.macro  GAIN_VECTOR
        GET     0, input
        GET     1, gains
        fmul    v0.4s, v0.4s, v1.4s
        PUT     0, output
.endm

KERNEL apply_gain
        EACH_FRAME x3, GAIN_VECTOR, 4, output, input, gains
        ret

#define dry x0
#define wet x1
#define dry_gains x2
#define wet_gains x3

.macro  BLEND_VECTOR
        GET     0, dry
        GET     1, dry_gains
        GET     2, wet
        GET     3, wet_gains
        fmul    v0.4s, v0.4s, v1.4s
        fmla    v0.4s, v2.4s, v3.4s
        fabs    v2.4s, v2.4s
        RAISE_PEAK v2
        PUT     0, dry
.endm

// `heard` is in x4.
KERNEL blend
        START_PEAK
        EACH_FRAME x5, BLEND_VECTOR, 4, dry, wet, dry_gains, wet_gains
        REPORT_PEAK x4
        ret
