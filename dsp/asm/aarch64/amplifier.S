// The amplifier of dsp/kernels/amplifier.h. A pair of registers holds eight consecutive frames of
// one voice.
//
// EnvelopeLanes: seven fields of 8 floats: age, then those from `rise` to `bow` below.

#include "voice.inc"

out     .req x0
tiles   .req x1
envelopes .req x2
sustains .req x3
voices  .req x4
frames  .req x5
age_bits .req w6

        PAIR    share, 0, 1             // of a segment that is left
        PAIR    level, 2, 3
        PAIR    height, 4, 5
        PAIR    spare, 6, 7
        PAIR    age, 16, 17
        PAIR    frame_numbers, 18, 19
        SHARED  rise, 20
        SHARED  rise_rate, 21
        SHARED  top, 22
        SHARED  fall_rate, 23
        SHARED  hold, 24
        SHARED  bow, 25
        SHARED  straight, 26            // 1 - bow
        SHARED  zero, 27
        SHARED  one, 28
        SHARED  eight, 29

        .section .rodata
        .p2align 4
counting:
        .float  0, 1, 2, 3, 4, 5, 6, 7

.macro  START_ENVELOPE
        ldr     age_bits, [field]
        NEXT_FIELD straight
        BOTH    fadd, age, straight, frame_numbers
    .irp name, rise, rise_rate, top, fall_rate, hold, bow
        NEXT_FIELD \name
    .endr
        fsub    straight.4s, one.4s, bow.4s
.endm

// The share of a segment that is left becomes the share of its height.
.macro  SHAPE
        BOTH    fmax, share, share, zero
        COPY    spare, straight
        BOTH    fmla, spare, share, bow
        BOTH    fmul, share, share, spare
.endm

.macro  ENVELOPE_ROW
        LOAD_ROW level, [by_frame_1], #ROW
        COPY    share, one
        BOTH    fmls, share, age, fall_rate
        BOTH    fmul, level, level, hold // the floor
        BOTH    fsub, height, top, level
        tbz     age_bits, #31, 4f       // most notes are past their attack
        BOTH    fmul, share, age, rise_rate
        SHAPE
        BOTH    fmls, level, share, rise
        COPY    share, one
        BOTH    fmls, share, age, fall_rate
        BOTH    fmin, share, share, one
4:      SHAPE
        BOTH    fadd, age, age, eight
        BOTH    fmla, level, share, height
        LOAD_ROW spare, [samples]
        LOAD_ROW height, [by_frame_2]
        BOTH    fmla, height, spare, level
        STORE_ROW height, [by_frame_2]
        add     by_frame_2, by_frame_2, #ROW
.endm

KERNEL amplify
        adrp    x17, counting
        add     x17, x17, :lo12:counting
        LOAD_ROW frame_numbers, [x17]
        movi    zero.4s, #0
        fmov    one.4s, #1.0
        fmov    eight.4s, #8.0
        EACH_VOICE tiles, voices, frames, envelopes, sustains, out, START_ENVELOPE, ENVELOPE_ROW
