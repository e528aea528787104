// The tracker's kernels. dsp/kernels/pitch.h says what they compute.

#include "function.inc"

// Columns lie across the lanes. The sums of a strip of 32 stay in v16 to v23 while the rows go by.

result  .req    x0
weights .req    x1
rows    .req    x2                      // the strip's first column in row 0
stride  .req    x3                      // in bytes
count   .req    x4
width   .req    x5                      // columns still to do
row     .req    x6
weight  .req    x7                      // points at the next one
left    .req    x8                      // rows still to do

// Adds the next row, times one lane of v0, to the sums.
.macro  ADD_ROW lane
        ldp     q24, q25, [row]
        ldp     q26, q27, [row, #32]
        ldp     q28, q29, [row, #64]
        ldp     q30, q31, [row, #96]
        add     row, row, stride
        ADD_VECTORS \lane, v24, v25, v26, v27, v28, v29, v30, v31
.endm

.macro  ADD_VECTORS lane, a, b, c, d, e, f, g, h
        fmla    v16.4s, \a\().4s, v0.s[\lane]
        fmla    v17.4s, \b\().4s, v0.s[\lane]
        fmla    v18.4s, \c\().4s, v0.s[\lane]
        fmla    v19.4s, \d\().4s, v0.s[\lane]
        fmla    v20.4s, \e\().4s, v0.s[\lane]
        fmla    v21.4s, \f\().4s, v0.s[\lane]
        fmla    v22.4s, \g\().4s, v0.s[\lane]
        fmla    v23.4s, \h\().4s, v0.s[\lane]
.endm

KERNEL pitch_correlate
        cbz     width, .Lcorrelated
        lsl     stride, stride, #2
.Lnext_strip:
.irp    sum, v16, v17, v18, v19, v20, v21, v22, v23
        movi    \sum\().16b, #0
.endr
        mov     row, rows
        mov     weight, weights
        subs    left, count, #4
        b.lo    .Llast_rows
.Lfour_rows:
        ldr     q0, [weight], #16
.irp    lane, 0, 1, 2, 3
        ADD_ROW \lane
.endr
        subs    left, left, #4
        b.hs    .Lfour_rows
.Llast_rows:
        ands    left, count, #3
        b.eq    .Lstore_strip
.Lone_row:
        ldr     s0, [weight], #4
        ADD_ROW 0
        subs    left, left, #1
        b.ne    .Lone_row
.Lstore_strip:
        st1     {v16.4s-v19.4s}, [result], #64
        st1     {v20.4s-v23.4s}, [result], #64
        add     rows, rows, #128
        subs    width, width, #32
        b.ne    .Lnext_strip
.Lcorrelated:
        ret

// Lags lie across the lanes, in two halves, a and b. A LagSums holds eight lags of each of these:

.equ    KEEP, 0
.equ    PRODUCT, 32
.equ    PRESENT, 64
.equ    PAST, 96
.equ    LAG_SUMS, 128

likeness  .req  x0
sums      .req  x1
products  .req  x2
energies  .req  x3
groups    .req  x4

keep_a    .req  v0
keep_b    .req  v1
product_a .req  v2
product_b .req  v3
present_a .req  v4
present_b .req  v5
past_a    .req  v6
past_b    .req  v7
power_a   .req  v22                     // present * past
power_b   .req  v23
root_a    .req  v24                     // 1 / sqrt(power)
root_b    .req  v25
step_a    .req  v26
step_b    .req  v27
energy    .req  v28                     // of the newest hop
tiny      .req  v29

// One Newton step, which doubles the bits of the root. The first estimate has 8.
.macro  REFINE_ROOTS
        fmul    step_a.4s, power_a.4s, root_a.4s
        fmul    step_b.4s, power_b.4s, root_b.4s
        frsqrts step_a.4s, step_a.4s, root_a.4s
        frsqrts step_b.4s, step_b.4s, root_b.4s
        fmul    root_a.4s, root_a.4s, step_a.4s
        fmul    root_b.4s, root_b.4s, step_b.4s
.endm

KERNEL pitch_normalise
        cbz     groups, .Lnormalised
        ld1r    {energy.4s}, [energies]
        SPLAT_FLOAT tiny, 1.0e-30
.Lnext_group:
        ldp     q0, q1, [sums, #KEEP]
        ldp     q16, q17, [sums, #PRODUCT]      // v16 to v21: the sums as they were
        ldp     q18, q19, [sums, #PRESENT]
        ldp     q20, q21, [sums, #PAST]
        ldp     q2, q3, [products], #32
        ldp     q6, q7, [energies], #32
        mov     present_a.16b, energy.16b
        mov     present_b.16b, energy.16b
        fmla    present_a.4s, v18.4s, keep_a.4s
        fmla    present_b.4s, v19.4s, keep_b.4s
        fmla    past_a.4s, v20.4s, keep_a.4s
        fmla    past_b.4s, v21.4s, keep_b.4s
        fmla    product_a.4s, v16.4s, keep_a.4s
        fmla    product_b.4s, v17.4s, keep_b.4s
        mov     power_a.16b, tiny.16b
        mov     power_b.16b, tiny.16b
        fmla    power_a.4s, present_a.4s, past_a.4s
        fmla    power_b.4s, present_b.4s, past_b.4s
        stp     q2, q3, [sums, #PRODUCT]
        stp     q4, q5, [sums, #PRESENT]
        stp     q6, q7, [sums, #PAST]
        frsqrte root_a.4s, power_a.4s
        frsqrte root_b.4s, power_b.4s
        REFINE_ROOTS
        REFINE_ROOTS
        fmul    product_a.4s, product_a.4s, root_a.4s
        fmul    product_b.4s, product_b.4s, root_b.4s
        stp     q2, q3, [likeness], #32
        add     sums, sums, #LAG_SUMS
        subs    groups, groups, #1
        b.ne    .Lnext_group
.Lnormalised:
        ret
