// The transposition of dsp/kernels/tile.h. A tile is four quarters of 4 by 4 floats: each is
// transposed, and the two that lie off the diagonal change places.
//
// Row n is loaded into v(16 + 2n) and v(17 + 2n). v0 to v3 are scratch.

#include "voice.inc"

tiles   .req x0
frames  .req x1

.macro  TRANSPOSE_QUARTER a, b, c, d
        trn1    v0.4s, \a\().4s, \b\().4s
        trn2    v1.4s, \a\().4s, \b\().4s
        trn1    v2.4s, \c\().4s, \d\().4s
        trn2    v3.4s, \c\().4s, \d\().4s
        trn1    \a\().2d, v0.2d, v2.2d
        trn1    \b\().2d, v1.2d, v3.2d
        trn2    \c\().2d, v0.2d, v2.2d
        trn2    \d\().2d, v1.2d, v3.2d
.endm

KERNEL transpose
        cbz     frames, 2f
1:      ldp     q16, q17, [tiles, #0 * ROW]
        ldp     q18, q19, [tiles, #1 * ROW]
        ldp     q20, q21, [tiles, #2 * ROW]
        ldp     q22, q23, [tiles, #3 * ROW]
        ldp     q24, q25, [tiles, #4 * ROW]
        ldp     q26, q27, [tiles, #5 * ROW]
        ldp     q28, q29, [tiles, #6 * ROW]
        ldp     q30, q31, [tiles, #7 * ROW]
        TRANSPOSE_QUARTER v16, v18, v20, v22
        TRANSPOSE_QUARTER v24, v26, v28, v30
        stp     q16, q24, [tiles, #0 * ROW]
        stp     q18, q26, [tiles, #1 * ROW]
        TRANSPOSE_QUARTER v17, v19, v21, v23
        stp     q20, q28, [tiles, #2 * ROW]
        stp     q22, q30, [tiles, #3 * ROW]
        TRANSPOSE_QUARTER v25, v27, v29, v31
        stp     q17, q25, [tiles, #4 * ROW]
        stp     q19, q27, [tiles, #5 * ROW]
        stp     q21, q29, [tiles, #6 * ROW]
        stp     q23, q31, [tiles, #7 * ROW]
        add     tiles, tiles, #TILE
        subs    frames, frames, #8
        b.gt    1b
2:      ret
