; The amplifier of dsp/kernels/amplifier.h. A register holds consecutive frames of one voice.
;
; EnvelopeLanes: seven fields of 8 floats, in the order of the registers below.

%include "voice.inc"

%define out rdi
%define tiles rsi
%define envelopes rdx
%define sustains rcx
%define voices r8
%define frames r9

%define age m4                          ; m0 to m3 are scratch
%define rise m5
%define rise_rate m6
%define top m7
%define fall_rate m8
%define hold m9
%define bow m10
%define straight m11                    ; 1 - bow
%define zero m12
%define unity m13
%define vector_frames m14

section .rodata
align 32
frame_numbers: dd 0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0

%if AVX2
  CONSTANT width, 8.0
%else
  CONSTANT width, 4.0
%endif

%macro START_ENVELOPE 0
  %assign field 0
  %rep 7
    %assign register field + 4
    SPLAT m%[register], [envelopes + ROW * field + 4 * voice]
    %assign field field + 1
  %endrep
  WITH addps, age, age, [frame_numbers]
  FSUB straight, unity, bow
  FSUB fall_rate, zero, fall_rate
  mov eax, [envelopes + 4 * voice]      ; negative during the attack
%endmacro

; The share of a segment that is left becomes the share of its height.
%macro SHAPE 1
  SCALE m3, %1, bow, straight
  FMUL %1, %1, m3
%endmacro

%macro ENVELOPE_VECTOR 0
  SCALE m0, age, fall_rate, unity
  FMAX m0, m0, zero
  FMIN m0, m0, unity
  SHAPE m0
  LOAD m1, [sustains + frame]
  FMUL m1, m1, hold                     ; the floor
  FSUB m2, top, m1
  HORNER m0, m2, m1
  test eax, eax
  jns %%risen
  FMUL m1, age, rise_rate
  FMAX m1, m1, zero
  SHAPE m1
  MSUB m0, m1, rise
%%risen:
  FADD age, age, vector_frames
  LOAD m1, [samples]
  HORNER m0, m1, [out + frame]
  STORE [out + frame], m0
%endmacro

KERNEL amplify
  BITXOR zero, zero, zero
  LOAD unity, [one]
  LOAD vector_frames, [width]
  EACH_VOICE tiles, voices, frames, START_ENVELOPE, ENVELOPE_VECTOR
