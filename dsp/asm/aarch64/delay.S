// The kernels of dsp/kernels/delay.h. A register holds consecutive frames of one side.

#include "frames.inc"

#define wet x0
#define head x1
#define input x2
#define tap x3
#define feedbacks x4

#define knee v16
#define low_knee v17
#define ceiling v18                     // the knee, and 1.5 over which the curve flattens
#define floor v19
#define cube v20

.macro  RECIRCULATE_VECTOR
        GET     1, tap
        GET     0, feedbacks
        GET     3, input
        PUT     1, wet
        fmul    v0.4s, v0.4s, v1.4s
        fmax    v0.4s, v0.4s, floor.4s
        fmin    v0.4s, v0.4s, ceiling.4s
        fmax    v1.4s, v0.4s, low_knee.4s
        fadd    v3.4s, v3.4s, v0.4s
        fmin    v1.4s, v1.4s, knee.4s
        fsub    v0.4s, v0.4s, v1.4s     // what lies beyond the knee
        fmul    v1.4s, v0.4s, v0.4s
        fmul    v0.4s, v0.4s, cube.4s
        fmla    v3.4s, v0.4s, v1.4s
        PUT     3, head
.endm

KERNEL recirculate
        fmov    knee.4s, #1.0           // kEchoKnee
        fmov    low_knee.4s, #-1.0
        fmov    ceiling.4s, #2.5
        fmov    floor.4s, #-2.5
        SPLAT_FLOAT cube, -0.148148148  // -1 / (3 * 1.5^2)
        EACH_FRAME x5, RECIRCULATE_VECTOR, 2, wet, head, input, tap, feedbacks
        ret

#define swept x0
#define phases x1
#define centres x2
#define depths x3
#define shape x4                        // SweepShape: offset, mask

#define offset v16
#define mask v17
#define quarter v18
#define unity v19
#define zero v20

.macro  SWEEP_VECTOR
        GET     0, phases
        GET     1, depths
        GET     2, centres
        add     v0.4s, v0.4s, offset.4s
        and     v0.16b, v0.16b, mask.16b
        add     v0.4s, v0.4s, quarter.4s
        abs     v0.4s, v0.4s
        ucvtf   v0.4s, v0.4s, #30
        fsub    v0.4s, v0.4s, unity.4s  // a triangle from -1 to 1
        QUARTER_SINE v0
        fmla    v2.4s, v0.4s, v1.4s
        fmax    v2.4s, v2.4s, zero.4s
        PUT     2, swept
.endm

KERNEL sweep_delay
        ld2r    {offset.4s, mask.4s}, [shape]
        movi    quarter.4s, #0x40, lsl #24
        fmov    unity.4s, #1.0
        movi    zero.4s, #0
        LOAD_SINE_TERMS
        EACH_FRAME x5, SWEEP_VECTOR, 2, swept, phases, centres, depths
        ret

// Each frame's four points lie side by side, so one load fetches them. A transposition then puts
// the same point of every frame into one register.
#define output x0
#define window x1                       // the oldest point of the current frame, at no delay
#define delays x2

#define oldest v0
#define older v1
#define nearest v2
#define newer v3
#define fraction v16
#define slope v17
#define factors v20                     // 1/2 and 1/6

// Takes the whole frames of the lane's delay as a 32-bit register.
.macro  POINTS lane, whole
        sub     x8, window, \whole, uxtw #2
        ldur    q\lane, [x8, #4 * \lane]
.endm

.macro  READ_VECTOR
        GET     16, delays
        fmax    v0.4s, fraction.4s, unity.4s
        fcvtzs  v1.4s, v0.4s
        frintz  v0.4s, v0.4s
        fmov    x4, d1
        mov     x6, v1.d[1]
        fsub    fraction.4s, fraction.4s, v0.4s
        POINTS  0, w4
.if !single
        lsr     x5, x4, #32
        lsr     x7, x6, #32
        POINTS  1, w5
        POINTS  2, w6
        POINTS  3, w7
.endif
        TRANSPOSE4

        fsub    slope.4s, older.4s, nearest.4s
        fsub    oldest.4s, oldest.4s, newer.4s
        fsub    newer.4s, newer.4s, nearest.4s
        fmul    oldest.4s, oldest.4s, factors.s[1]
        fadd    newer.4s, newer.4s, slope.4s
        fmls    oldest.4s, slope.4s, factors.s[0]       // the twist
        fadd    v4.4s, fraction.4s, unity.4s
        fsub    v5.4s, fraction.4s, unity.4s
        fmul    newer.4s, newer.4s, factors.s[0]        // half the bend
        fmla    newer.4s, oldest.4s, v4.4s
        fmla    slope.4s, newer.4s, v5.4s
        fmla    nearest.4s, slope.4s, fraction.4s
        PUT     2, output
.endm

KERNEL read_delayed
        sub     window, window, #8
        fmov    unity.4s, #1.0
        fmov    v0.4s, #0.5
        SPLAT_FLOAT factors, 0.166666667
        mov     factors.s[0], v0.s[0]
        EACH_FRAME x3, READ_VECTOR, 1, output, window, delays
        ret
