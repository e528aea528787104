// The loop that the effects' kernels share. It covers exactly the frames asked for: four at a time,
// then single frames in the lowest lane, both from one macro. That macro must reach arrays with the
// macros below, and may tell the two cases apart by `single`. They take registers by number.

#include "function.inc"

// Loads from an array at the current frame, or `bytes` from it. For a single frame the other lanes
// become zero.
.macro  GET number, array, bytes=0
.if single
        ldur    s\number, [\array, #\bytes]
.else
        ldur    q\number, [\array, #\bytes + 16 * copy]
.endif
.endm

.macro  PUT number, array
.if single
        str     s\number, [\array]
.else
        str     q\number, [\array, #16 * copy]
.endif
.endm

// Runs copies of `body` and moves the arrays on, for as long as there are `step` frames left.
.macro  WHILE_ROOM frames, step, body, copies, arrays:vararg
        subs    \frames, \frames, #\step
        b.lo    .Ldone\@
        .p2align 4
.Lnext\@:
        .set    copy, 0
.rept \copies
        \body
        .set    copy, copy + 1
.endr
.irp array, \arrays
        add     \array, \array, #4 * \step
.endr
        subs    \frames, \frames, #\step
        b.hs    .Lnext\@
.Ldone\@:
        add     \frames, \frames, #\step
.endm

// `copies` is how many vectors the main loop does in a turn.
.macro  EACH_FRAME frames, body, copies, arrays:vararg
        .set    single, 0
        WHILE_ROOM \frames, (4*\copies), \body, \copies, \arrays
.if \copies > 1
        WHILE_ROOM \frames, 4, \body, 1, \arrays
.endif
        .set    single, 1
        WHILE_ROOM \frames, 1, \body, 1, \arrays
.endm

// Transposes v0 to v3, by way of v4 to v7.
.macro  TRANSPOSE4
        trn1    v4.4s, v0.4s, v1.4s
        trn2    v5.4s, v0.4s, v1.4s
        trn1    v6.4s, v2.4s, v3.4s
        trn2    v7.4s, v2.4s, v3.4s
        trn1    v0.2d, v4.2d, v6.2d
        trn1    v1.2d, v5.2d, v7.2d
        trn2    v2.2d, v4.2d, v6.2d
        trn2    v3.2d, v5.2d, v7.2d
.endm

// quarter_sine of dsp/kernels/approximations.h, in place, with its terms in v28 to v31.
.macro  LOAD_SINE_TERMS
        SPLAT_FLOAT v28, 1.570791011
        SPLAT_FLOAT v29, -0.6458928496
        SPLAT_FLOAT v30, 0.07943434462
        SPLAT_FLOAT v31, -0.004333095295
.endm

// Changes v5 to v7.
.macro  QUARTER_SINE x
        fmul    v5.4s, \x\().4s, \x\().4s
        mov     v6.16b, v30.16b
        fmla    v6.4s, v5.4s, v31.4s
        mov     v7.16b, v29.16b
        fmla    v7.4s, v5.4s, v6.4s
        mov     v6.16b, v28.16b
        fmla    v6.4s, v5.4s, v7.4s
        fmul    \x\().4s, \x\().4s, v6.4s
.endm
