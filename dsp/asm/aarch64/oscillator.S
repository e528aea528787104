// The oscillators of dsp/kernels/oscillator.h. A pair of registers holds eight consecutive frames
// of one voice.
//
// Phases: 8 phases, 8 steps (both unsigned, 2^32 to the cycle), 8 floats of 1 / step.
//
// Distances from a step or corner stay integers for as long as they can, because a saturating
// subtraction does the work of a subtraction and a maximum, and a conversion scales for nothing.

#include "voice.inc"

tiles   .req x0
phases  .req x1
levels  .req x2
widths  .req x3
voices  .req x4
frames  .req x5
step_bits .req w6

        PAIR    wave, 0, 1
        PAIR    outer, 2, 3
        PAIR    inner, 4, 5
        PAIR    spare, 6, 7
        PAIR    phase, 16, 17
        PAIR    other, 18, 19
        PAIR    frame_numbers, 20, 21
        SHARED  step, 22
        SHARED  two_steps, 23
        SHARED  stride, 24              // the phase's advance over one row
        SHARED  depth, 25               // scales the smoothing
        SHARED  sign_bit, 26
        SHARED  four, 27
        SHARED  half_cycle, 28
        SHARED  divisor, 29
        SHARED  quarter_cycle, 30

        .section .rodata
        .p2align 4
counting:
        .word   0, 1, 2, 3, 4, 5, 6, 7

.macro  START_PHASE
        NEXT_FIELD stride
        ldr     step_bits, [field]
        NEXT_FIELD step
        COPY    phase, stride
        BOTH    mla, phase, step, frame_numbers
        shl     stride.4s, step.4s, #3
.endm

// Distances are in half cycles and the formulas want samples, so `depth` holds the fourth power
// of the samples in half a cycle, and the formula's divisor.
.macro  START_SMOOTHING
        START_PHASE
        shl     two_steps.4s, step.4s, #1
        NEXT_FIELD depth
        fmul    depth.4s, depth.4s, half_cycle.4s
        fmul    depth.4s, depth.4s, depth.4s
        fmul    depth.4s, depth.4s, depth.4s
        fmul    depth.4s, depth.4s, divisor.4s
.endm

.macro  ADD_WAVE
        LOAD_ROW outer, [by_frame_1], #ROW
        LOAD_ROW inner, [samples]
        BOTH    add, phase, phase, stride
        BOTH    fmla, inner, outer, wave
        STORE_ROW inner, [samples]
.endm

.macro  OSCILLATOR start, row
        adrp    x17, counting
        add     x17, x17, :lo12:counting
        LOAD_ROW frame_numbers, [x17]
        EACH_VOICE tiles, voices, frames, phases, levels, widths, \start, \row
.endm

.macro  SMOOTHING_CONSTANTS share
        movi    sign_bit.4s, #0x80, lsl #24
        fmov    four.4s, #4.0
        SPLAT_FLOAT half_cycle, 2147483648.0
        SPLAT_FLOAT divisor, \share
.endm

// How far `distance` is inside two steps and inside one, in half cycles.
.macro  INSIDE distance
        BOTH    uqsub, outer, two_steps, \distance
        BOTH    uqsub, inner, step, \distance
        BOTH_BY ucvtf, outer, outer, 31
        BOTH_BY ucvtf, inner, inner, 31
.endm

// outer = (2 - d)^4 - 4 (1 - d)^4, with the sign of the side of the step that `at` is on.
.macro  ROUNDING at
        BOTH    abs, inner, \at
        INSIDE  inner
        BOTH    fmul, outer, outer, outer
        BOTH    fmul, inner, inner, inner
        BOTH    fmul, outer, outer, outer
        BOTH    fmul, inner, inner, inner
        BOTH    fmls, outer, inner, four
        BOTH_BITS bit, outer, \at, sign_bit
.endm

// The plain saw is the phase, half a cycle on, read as a signed fraction.
.macro  SAW_ROW
        ROUNDING phase
        BOTH_BITS eor, wave, phase, sign_bit
        BOTH_BY scvtf, wave, wave, 31
        BOTH    fmla, wave, outer, depth
        ADD_WAVE
.endm

KERNEL saw_wave
        SMOOTHING_CONSTANTS 0.0833333333 // 1 / 12
        OSCILLATOR START_SMOOTHING, SAW_ROW

// The difference of two saws. Halving it keeps the plain part within an integer.
.macro  PULSE_ROW
        LOAD_ROW other, [by_frame_2], #ROW
        BOTH    sub, other, phase, other
        ROUNDING other
        BOTH    uhsub, wave, other, phase
        BOTH_BY scvtf, wave, wave, 30
        BOTH    fmla, wave, outer, depth
        ROUNDING phase
        BOTH    fmls, wave, outer, depth
        ADD_WAVE
.endm

KERNEL pulse_wave
        SMOOTHING_CONSTANTS 0.0833333333
        OSCILLATOR START_SMOOTHING, PULSE_ROW

// These two waves count their phase from the crest.
.macro  START_TRIANGLE
        START_SMOOTHING
        BOTH    sub, phase, phase, quarter_cycle
.endm

.macro  START_SINE
        START_PHASE
        BOTH    sub, phase, phase, quarter_cycle
.endm

// The plain triangle as an integer, 2^30 at its crest. `other` keeps it; `wave` gets it as a float.
.macro  PLAIN_TRIANGLE
        BOTH    abs, other, phase
        BOTH    sub, other, quarter_cycle, other
        BOTH_BY scvtf, wave, other, 30
.endm

// outer = (2 - d)^5 - 4 (1 - d)^5 for the distance in `inner`, with the sign of the triangle.
.macro  CORNER
        INSIDE  inner
        BOTH    fmul, spare, outer, outer
        BOTH    fmul, spare, spare, spare
        BOTH    fmul, outer, outer, spare
        BOTH    fmul, spare, inner, inner
        BOTH    fmul, inner, inner, four
        BOTH    fmul, spare, spare, spare
        BOTH    fmls, outer, inner, spare
        BOTH_BITS bit, outer, other, sign_bit
.endm

// The nearest corner is rounded. The other one reaches this far only above an eighth of the rate.
.macro  TRIANGLE_ROW
        PLAIN_TRIANGLE
        BOTH    abs, inner, other
        BOTH    sub, inner, quarter_cycle, inner
        CORNER
        BOTH    fmls, wave, outer, depth
        tst     step_bits, #0xE0000000
        b.eq    4f
        BOTH    abs, inner, other
        BOTH    add, inner, quarter_cycle, inner
        CORNER
        BOTH    fmla, wave, outer, depth
4:      ADD_WAVE
.endm

// The slope changes by 4 steps at a corner, which takes back one of the five powers of 1 / step.
KERNEL triangle_wave
        SMOOTHING_CONSTANTS 0.0333333333 // 4 / 120
        movi    quarter_cycle.4s, #0x40, lsl #24
        OSCILLATOR START_TRIANGLE, TRIANGLE_ROW

terms   .req x7
        SHARED  term_7, 25

        .section .rodata
        .p2align 4
sine_terms:
    .irp term, 1.570791011, -0.6458928496, 0.07943434462
        .dcb.s  8, \term
    .endr

// A polynomial bends the triangle into a sine. Each of Horner's steps overwrites its term, and
// loading that afresh spares the arithmetic units a copy.
.macro  SINE_ROW
        PLAIN_TRIANGLE
        LOAD_ROW spare, [terms, #2 * ROW]
        LOAD_ROW inner, [terms, #ROW]
        LOAD_ROW other, [terms]
        BOTH    fmul, outer, wave, wave
        BOTH    fmla, spare, outer, term_7
        BOTH    fmla, inner, outer, spare
        BOTH    fmla, other, outer, inner
        BOTH    fmul, wave, wave, other
        ADD_WAVE
.endm

KERNEL sine_wave
        movi    quarter_cycle.4s, #0x40, lsl #24
        adrp    terms, sine_terms
        add     terms, terms, :lo12:sine_terms
        SPLAT_FLOAT term_7, -0.004333095295
        OSCILLATOR START_SINE, SINE_ROW

        SHARED  first_factor, 25
        SHARED  second_factor, 26

.macro  NOISE_ROW
        BOTH_BY ushr, wave, phase, 16
        BOTH_BITS eor, wave, wave, phase
        BOTH    mul, wave, wave, first_factor
        BOTH_BY ushr, spare, wave, 15
        BOTH_BITS eor, wave, wave, spare
        BOTH    mul, wave, wave, second_factor
        BOTH_BY scvtf, wave, wave, 31
        ADD_WAVE
.endm

.macro  SPLAT_HASH_FACTOR register, value
        movz    w17, #(\value & 0xFFFF)
        movk    w17, #(\value >> 16), lsl #16
        dup     \register\().4s, w17
.endm

KERNEL noise_wave
        SPLAT_HASH_FACTOR first_factor, 0x7FEB352D
        SPLAT_HASH_FACTOR second_factor, 0x846CA68B
        OSCILLATOR START_PHASE, NOISE_ROW
