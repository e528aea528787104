// The kernels of dsp/kernels/effects/shift.h. They fuse the same multiply-adds as the C versions.

#include "frames.inc"

// Loads part the real and the imaginary parts of four bins.

powers  .req    x0
left    .req    x1
right   .req    x2
bins    .req    x3

KERNEL bin_powers
        cbz     bins, .Lpowers_done
.Lnext_bins:
        ld2     {v0.4s, v1.4s}, [left], #32
        ld2     {v2.4s, v3.4s}, [left], #32
        ld2     {v4.4s, v5.4s}, [right], #32
        ld2     {v6.4s, v7.4s}, [right], #32
.irp    part, v0, v1, v2, v3
        fmul    \part\().4s, \part\().4s, \part\().4s
.endr
        fmla    v0.4s, v4.4s, v4.4s
        fmla    v1.4s, v5.4s, v5.4s
        fmla    v2.4s, v6.4s, v6.4s
        fmla    v3.4s, v7.4s, v7.4s
        fadd    v0.4s, v0.4s, v1.4s
        fadd    v2.4s, v2.4s, v3.4s
        stp     q0, q2, [powers], #32
        subs    bins, bins, #8
        b.ne    .Lnext_bins
.Lpowers_done:
        ret

// A register holds consecutive numbers, here and in the next kernel.

#define angles x0
#define reals x1
#define imaginaries x2

#define sign_mask v16
#define least_real v17
#define minus_eighth v18
#define quarter v19

.macro  ANGLE_VECTOR
        GET     0, reals
        GET     1, imaginaries
        fabs    v2.4s, v0.4s
        fabs    v3.4s, v1.4s
        fadd    v2.4s, v2.4s, least_real.4s
        fsub    v4.4s, v3.4s, v2.4s
        fadd    v3.4s, v3.4s, v2.4s
        fdiv    v4.4s, v4.4s, v3.4s                     // the slope
        fmul    v5.4s, v4.4s, v4.4s
        mov     v6.16b, v30.16b
        fmla    v6.4s, v5.4s, v31.4s
        mov     v7.16b, v29.16b
        fmla    v7.4s, v5.4s, v6.4s
        mov     v6.16b, v28.16b
        fmla    v6.4s, v5.4s, v7.4s
        mov     v2.16b, minus_eighth.16b
        fmla    v2.4s, v4.4s, v6.4s
        bit     v2.16b, v0.16b, sign_mask.16b
        fsub    v2.4s, quarter.4s, v2.4s
        bit     v2.16b, v1.16b, sign_mask.16b
        PUT     2, angles
.endm

KERNEL angles_of
        movi    sign_mask.4s, #0x80, lsl #24
        SPLAT_FLOAT least_real, 1.0e-30
        fmov    minus_eighth.4s, #-0.125
        fmov    quarter.4s, #0.25
        SPLAT_FLOAT v28, 0.1590298
        SPLAT_FLOAT v29, -0.05111660
        SPLAT_FLOAT v30, 0.02327862
        SPLAT_FLOAT v31, -0.006204912
        EACH_FRAME x3, ANGLE_VECTOR, 2, angles, reals, imaginaries
        ret

#define cosines x0
#define sines x1
#define turns x2

#define unity v17
#define four v18

.macro  PHASOR_VECTOR
        GET     0, turns
        fabs    v1.4s, v0.4s
        mov     v2.16b, unity.16b
        fmls    v2.4s, v1.4s, four.4s
        fabs    v3.4s, v2.4s
        fsub    v3.4s, unity.4s, v3.4s
        bit     v3.16b, v0.16b, sign_mask.16b
        QUARTER_SINE v2
        QUARTER_SINE v3
        PUT     2, cosines
        PUT     3, sines
.endm

KERNEL phasors_of
        movi    sign_mask.4s, #0x80, lsl #24
        fmov    unity.4s, #1.0
        fmov    four.4s, #4.0
        LOAD_SINE_TERMS
        EACH_FRAME x3, PHASOR_VECTOR, 1, cosines, sines, turns
        ret

// A register holds two consecutive bins.

sums    .req    x0
source  .req    x1
run     .req    x2
runs    .req    x3
from    .req    x4
to      .req    x5
to_go   .req    x6                      // bins

#define along v4                        /* the factor's real part */
#define across v5                       /* its imaginary part, negative in the real lanes */
#define real_signs v6

// v1 += v0 times the factor.
.macro  ADD_PRODUCT
        rev64   v2.4s, v0.4s
        fmla    v1.4s, v0.4s, along.4s
        fmla    v1.4s, v2.4s, across.4s
.endm

KERNEL add_runs
        cbz     runs, .Lruns_done
        mov     x7, #0x80000000
        dup     real_signs.2d, x7
.Lnext_run:
        ldpsw   from, to, [run], #8
        ldrsw   to_go, [run], #4
        ld2r    {along.4s, across.4s}, [run], #8
        eor     across.16b, across.16b, real_signs.16b
        add     from, source, from, lsl #3
        add     to, sums, to, lsl #3
        subs    to_go, to_go, #2
        b.lt    .Llast_bin
.Lnext_pair:
        ldr     q0, [from], #16
        ldr     q1, [to]
        ADD_PRODUCT
        str     q1, [to], #16
        subs    to_go, to_go, #2
        b.ge    .Lnext_pair
.Llast_bin:
        tbz     to_go, #0, .Lrun_done
        ldr     d0, [from]
        ldr     d1, [to]
        ADD_PRODUCT
        str     d1, [to]
.Lrun_done:
        subs    runs, runs, #1
        b.ne    .Lnext_run
.Lruns_done:
        ret

// A register holds consecutive frames.

#define fades x2

#define three v16
#define two v17

.macro  GRAIN_VECTOR
        GET     0, fades
        GET     1, source
        GET     2, sums
        mov     v3.16b, three.16b
        fmls    v3.4s, v0.4s, two.4s
        fmul    v0.4s, v0.4s, v0.4s
        fmul    v0.4s, v0.4s, v3.4s
        fmla    v2.4s, v0.4s, v1.4s
        PUT     2, sums
.endm

KERNEL add_grain
        fmov    three.4s, #3.0
        fmov    two.4s, #2.0
        EACH_FRAME x3, GRAIN_VECTOR, 2, sums, source, fades
        ret
