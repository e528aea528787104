; The oscillators of dsp/kernels/oscillator.h. A register holds consecutive frames of one voice.
;
; Phases: 8 phases, 8 steps (both unsigned, 2^32 to the cycle), 8 floats of 1 / step.

%include "voice.inc"

%define tiles rdi
%define phases rsi
%define levels rdx
%define widths rcx
%define voices r8
%define frames r9

%define PHASE 0
%define STEP 32
%define INVERSE_STEP 64

%define wave m0                         ; m1 to m4 are scratch
%define phase m5
%define stride m6                       ; the phase's advance over one vector
%define reach m7                        ; turns a distance in phase into one in samples, negated
%define slope m8
%define zero m9
%define magnitude m10
%define unity m11
%define outer_edge m12
%define inner_edge m13
%define unit_phase m14

section .rodata
align 32
frame_numbers: dd 0, 1, 2, 3, 4, 5, 6, 7

CONSTANT magnitude_bits, 0x7FFFFFFF
CONSTANT quarter_cycle, 0x40000000
CONSTANT per_half_cycle, 0x1p-31
CONSTANT per_quarter_down, -0x1p-30
CONSTANT quarter_cycle_down, -0x1p30
CONSTANT minus_one, -1.0
CONSTANT two, 2.0
CONSTANT minus_four, -4.0
CONSTANT corner_scale, 1.55220429e-11   ; 2^-29 / 120

; A step's size is 1 - (2 - d)^4 / 12 + (1 - d)^4 / 3. The divisors are folded into the bases.
CONSTANT saw_reach, -0.537284966        ; -12^(-1/4)
CONSTANT saw_outer, 1.07456993          ; 2 * 12^(-1/4)
CONSTANT saw_inner, -0.759835686        ; -3^(-1/4)
CONSTANT root_two, 1.41421356           ; the ratio of the two scales

CONSTANT sine_1, 1.570791011
CONSTANT sine_3, -0.6458928496
CONSTANT sine_5, 0.07943434462
CONSTANT sine_7, -0.004333095295

CONSTANT hash_1, 0x7FEB352D
CONSTANT hash_2, 0x846CA68B

%macro START_PHASE 0
  SPLAT phase, [phases + PHASE + 4 * voice]
  SPLAT m1, [phases + STEP + 4 * voice]
  WITH pmulld, m2, m1, [frame_numbers]
  IADD phase, phase, m2
  SHIFT_LEFT stride, m1, 2 + AVX2
%endmacro

%macro ADD_WAVE 0
  IADD phase, phase, stride
  LOAD m1, [levels + frame]
  HORNER wave, m1, [samples]
  STORE [samples], wave
%endmacro

; OSCILLATOR name, macro that sets up a voice, macro that does one vector, then the constants for
; m12, m13 and unit_phase.
%macro OSCILLATOR 6
KERNEL %1
  BITXOR zero, zero, zero
  LOAD magnitude, [magnitude_bits]
  LOAD unity, [one]
  LOAD m12, [%4]
  LOAD m13, [%5]
  LOAD unit_phase, [%6]
  EACH_VOICE tiles, voices, frames, %2, %3
%endmacro

%macro START_SAW 0
  START_PHASE
  SPLAT reach, [phases + INVERSE_STEP + 4 * voice]
  WITH mulps, reach, reach, [saw_reach]
  LOAD slope, [root_two]
%endmacro

; SAW destination, phase. Uses m1 to m3.
%macro SAW 2
  TO_FLOAT %1, %2
  BITAND m1, %1, magnitude
  BITXOR m3, m1, %1                     ; the side of the step
  HORNER m1, reach, outer_edge
  FMAX m1, m1, zero
  SCALE m2, m1, slope, inner_edge
  FMAX m2, m2, zero
  FMUL m1, m1, m1
  FMUL m2, m2, m2
  %if AVX2
    vfmsub213ps m1, m1, unity
    vfnmadd231ps m1, m2, m2
  %else
    mulps m1, m1
    mulps m2, m2
    subps m1, unity
    subps m1, m2
  %endif
  BITXOR m1, m1, m3                     ; minus the smoothed step
  HORNER %1, unit_phase, m1
%endmacro

%macro SAW_VECTOR 0
  SAW wave, phase
  ADD_WAVE
%endmacro

%macro PULSE_VECTOR 0
  ISUB wave, phase, [widths + frame]
  SAW wave, wave
  SAW m4, phase
  FSUB wave, wave, m4
  ADD_WAVE
%endmacro

OSCILLATOR saw_wave, START_SAW, SAW_VECTOR, saw_outer, saw_inner, per_half_cycle
OSCILLATOR pulse_wave, START_SAW, PULSE_VECTOR, saw_outer, saw_inner, per_half_cycle

; The distance in phase from the wave's crest.
%macro FROM_CREST 0
  WITH psubd, wave, phase, [quarter_cycle]
  TO_FLOAT wave, wave
  BITAND wave, wave, magnitude
%endmacro

%macro START_TRIANGLE 0
  START_PHASE
  TO_FLOAT slope, m1
  WITH mulps, slope, slope, [corner_scale]
  SPLAT reach, [phases + INVERSE_STEP + 4 * voice]
  WITH mulps, reach, reach, [quarter_cycle_down]
  mov eax, [phases + STEP + 4 * voice]
%endmacro

; A distance in quarter cycles becomes (2 - d)^5 - 4 (1 - d)^5, for d in samples. Uses m3 and m4.
%macro CORNER 1
  HORNER %1, reach, outer_edge
  FMAX %1, %1, zero
  FADD m3, %1, inner_edge
  FMAX m3, m3, zero
  FMUL m4, %1, %1
  FMUL m4, m4, m4
  FMUL %1, %1, m4
  FMUL m4, m3, m3
  FMUL m4, m4, m4
  WITH mulps, m3, m3, [minus_four]
  MAC %1, m3, m4
%endmacro

; The nearest corner is rounded. The other one reaches this far only above an eighth of the rate.
%macro TRIANGLE_VECTOR 0
  FROM_CREST
  HORNER wave, unit_phase, unity
  BITAND m2, wave, magnitude
  FSUB m1, unity, m2
  CORNER m1
  cmp eax, 1 << 29
  jb %%rounded
  FADD m2, m2, unity
  CORNER m2
  FSUB m1, m1, m2
%%rounded:
  BITANDN m2, magnitude, wave
  BITXOR m2, m2, slope
  MSUB wave, m1, m2
  ADD_WAVE
%endmacro

OSCILLATOR triangle_wave, START_TRIANGLE, TRIANGLE_VECTOR, two, minus_one, per_quarter_down

%define term_1 m8
%define term_3 m7
%define term_5 m13
%define term_7 m12

%macro START_SINE 0
  START_PHASE
  LOAD term_3, [sine_3]
  LOAD term_1, [sine_1]
%endmacro

; A polynomial bends the triangle into a sine.
%macro SINE_VECTOR 0
  FROM_CREST
  HORNER wave, unit_phase, unity
  FMUL m1, wave, wave
  SCALE m2, m1, term_7, term_5
  HORNER m2, m1, term_3
  HORNER m2, m1, term_1
  FMUL wave, wave, m2
  ADD_WAVE
%endmacro

OSCILLATOR sine_wave, START_SINE, SINE_VECTOR, sine_7, sine_5, per_quarter_down

%define first_factor m12
%define second_factor m13

%macro NOISE_VECTOR 0
  SHIFT_RIGHT wave, phase, 16
  BITXOR wave, wave, phase
  IMUL32 wave, wave, first_factor
  SHIFT_RIGHT m1, wave, 15
  BITXOR wave, wave, m1
  IMUL32 wave, wave, second_factor
  TO_FLOAT wave, wave
  FMUL wave, wave, unit_phase
  ADD_WAVE
%endmacro

OSCILLATOR noise_wave, START_PHASE, NOISE_VECTOR, hash_1, hash_2, per_half_cycle
