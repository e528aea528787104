// What the voice kernels share.
//
// A tile is 8 rows of 8 floats, and a row fills a pair of registers. Each step is written once and
// done on both halves in turn, which gives the processor two independent chains to overlap.

#include "function.inc"

        .equ    ROW, 32
        .equ    TILE, 256

// Names two registers as one row.
.macro  PAIR name, low, high
        \name\()_low   .req v\low
        \name\()_high  .req v\high
        \name\()_qlow  .req q\low
        \name\()_qhigh .req q\high
.endm

// Names one register that serves both halves.
.macro  SHARED name, number
        \name          .req v\number
        PAIR    \name, \number, \number
.endm

// An instruction on rows of 32-bit lanes.
.macro  BOTH instruction, to, first, second
    .ifb \second
        \instruction \to\()_low.4s, \first\()_low.4s
        \instruction \to\()_high.4s, \first\()_high.4s
    .else
        \instruction \to\()_low.4s, \first\()_low.4s, \second\()_low.4s
        \instruction \to\()_high.4s, \first\()_high.4s, \second\()_high.4s
    .endif
.endm

// The same with a shift, or with the binary places of a conversion.
.macro  BOTH_BY instruction, to, from, bits
        \instruction \to\()_low.4s, \from\()_low.4s, #\bits
        \instruction \to\()_high.4s, \from\()_high.4s, #\bits
.endm

// The same for instructions that know no lanes.
.macro  BOTH_BITS instruction, to, first, second
        \instruction \to\()_low.16b, \first\()_low.16b, \second\()_low.16b
        \instruction \to\()_high.16b, \first\()_high.16b, \second\()_high.16b
.endm

.macro  COPY to, from
        BOTH_BITS orr, \to, \from, \from
.endm

.macro  LOAD_ROW name, address:vararg
        ldp     \name\()_qlow, \name\()_qhigh, \address
.endm

.macro  STORE_ROW name, address:vararg
        stp     \name\()_qlow, \name\()_qhigh, \address
.endm

// For kernels that work along time. Arrays with a value for each frame are padded to whole tiles.
voice   .req x9
samples .req x10                        // this voice's row in this tile
left    .req x11                        // frames still to do
field   .req x12                        // walks down this voice's column of a structure of rows
next_row .req x13                       // holds ROW
by_frame_1 .req x14                     // the places in up to two arrays by frame
by_frame_2 .req x15

// Takes the next field of this voice into every lane.
.macro  NEXT_FIELD name
        ld1r    {\name\().4s}, [field], next_row
.endm

// The body of a kernel: `start` once for each chosen voice, and `row` for each of its rows, which
// must move by_frame_1 and by_frame_2 on if it reads them. Changes `voices`.
.macro  EACH_VOICE tiles, voices, frames, fields, array_1, array_2, start, row
        cbz     \frames, 3f
        cbz     \voices, 3f
        mov     next_row, #ROW
1:      rbit    voice, \voices
        clz     voice, voice
        add     field, \fields, voice, lsl #2
        add     samples, \tiles, voice, lsl #5
        mov     left, \frames
        mov     by_frame_1, \array_1
        mov     by_frame_2, \array_2
        \start
2:      \row
        add     samples, samples, #TILE
        subs    left, left, #8
        b.gt    2b
        sub     voice, \voices, #1
        ands    \voices, \voices, voice
        b.ne    1b
3:      ret
.endm
