; The kernels of dsp/kernels/effects/shift.h. Those of `pitch` use no fused multiply-add, so that
; they round as the C versions do.

%include "frames.inc"

CONSTANT sign_bit, 0x80000000

; STEP x, a, b: x = x * a + b, rounded twice.
%macro STEP 3
  FMUL %1, %1, %2
  FADD %1, %1, %3
%endmacro

; ---------------------------------------------------------------------------------------------
; Two registers of parts are squared, and then added in pairs.

%define powers rdi
%define left rsi
%define right rdx
%define bins rcx

; SQUARES register, offset: the sums of both sides' squares.
%macro SQUARES 2
  LOAD %1, [left + rax * 8 + %2]
  LOAD m2, [right + rax * 8 + %2]
  FMUL m2, m2, m2
  STEP %1, %1, m2
%endmacro

KERNEL bin_powers
  xor eax, eax
  test bins, bins
  jz .done
  align 16
.next:
  SQUARES m0, 0
  SQUARES m1, VECTOR
%if AVX2
  vshufps m2, m0, m1, 0x88
  vshufps m0, m0, m1, 0xDD
  vaddps m0, m0, m2
  vpermpd m0, m0, 0xD8
%else
  haddps m0, m1
%endif
  STORE [powers + rax * 4], m0
  add rax, WIDTH
  cmp rax, bins
  jb .next
.done:
  RETURN

; ---------------------------------------------------------------------------------------------
; A register holds consecutive numbers, here and in the next kernel.

CONSTANT least_real, 1.0e-30
CONSTANT arc_1, 0.1590298
CONSTANT arc_3, -0.05111660
CONSTANT arc_5, 0.02327862
CONSTANT arc_7, -0.006204912
CONSTANT minus_eighth, -0.125
CONSTANT quarter, 0.25

%define angles rdi
%define reals rsi
%define imaginaries rdx
%define count rcx

%define real m0
%define imaginary m1
%define size_mask m8
%define sign_mask m9
%define unity m10
%define term_1 m11
%define term_3 m12
%define term_5 m13
%define term_7 m14

; COPY_SIGN value, source: changes the source too.
%macro COPY_SIGN 2
  BITAND %1, %1, size_mask
  BITAND %2, %2, sign_mask
  BITOR %1, %1, %2
%endmacro

; POLYNOMIAL result, x, scratch: x times the four terms in x * x.
%macro POLYNOMIAL 3
  FMUL %3, %2, %2
  FMUL %1, %3, term_7
  FADD %1, %1, term_5
  STEP %1, %3, term_3
  STEP %1, %3, term_1
  FMUL %1, %1, %2
%endmacro

; LOAD_TERMS name: the constants name_1 to name_7, and the masks.
%macro LOAD_TERMS 1
  LOAD size_mask, [all_but_sign]
  LOAD sign_mask, [sign_bit]
  LOAD term_1, [%1_1]
  LOAD term_3, [%1_3]
  LOAD term_5, [%1_5]
  LOAD term_7, [%1_7]
%endmacro

%macro ANGLE_VECTOR 0
  GET real, [reals + frame]
  GET imaginary, [imaginaries + frame]
  BITAND m2, real, size_mask
  FADD m2, m2, [least_real]
  BITAND m3, imaginary, size_mask
  FSUB m4, m3, m2
  FADD m3, m3, m2
  FDIV m4, m4, m3
  POLYNOMIAL m2, m4, m3
  FADD m2, m2, [minus_eighth]
  COPY_SIGN m2, real
  LOAD m3, [quarter]
  FSUB m3, m3, m2
  COPY_SIGN m3, imaginary
  PUT [angles + frame], m3
%endmacro

KERNEL angles_of
  LOAD_TERMS arc
  EACH_FRAME count, ANGLE_VECTOR, 1
  RETURN

; ---------------------------------------------------------------------------------------------

CONSTANT minus_four, -4.0

%define cosines rdi
%define sines rsi
%define angles rdx

%macro PHASOR_VECTOR 0
  GET m0, [angles + frame]
  BITAND m1, m0, size_mask
  STEP m1, m7, unity
  POLYNOMIAL m2, m1, m3
  PUT [cosines + frame], m2
  BITAND m1, m1, size_mask
  FSUB m4, unity, m1
  COPY_SIGN m4, m0
  POLYNOMIAL m2, m4, m3
  PUT [sines + frame], m2
%endmacro

KERNEL phasors_of
  LOAD_TERMS sine
  LOAD unity, [one]
  LOAD m7, [minus_four]
  EACH_FRAME count, PHASOR_VECTOR, 1
  RETURN

; ---------------------------------------------------------------------------------------------
; A register holds consecutive bins. Most runs are short, so AVX2 takes their last bins under a mask.

%define RUN_FROM 0
%define RUN_TO 4
%define RUN_BINS 8
%define RUN_REAL 12
%define RUN_IMAGINARY 16
%define RUN 20

%define sums rdi
%define source rsi
%define run rdx
%define from r8
%define to r9
%define to_go rax                       ; bins

%define along m4                        ; the factor's real part
%define across m5                       ; its imaginary part, negative in the real lanes
%define real_signs m6

section .rodata
align 32
real_sign_bits: times 4 dd 0x80000000, 0
last_bins: times 8 dd -1
  times 8 dd 0
section .text

; m1 += m0 times the factor.
%macro ADD_PRODUCT 0
  VEX pshufd, m2, m0, 0xB1
  FMUL m0, m0, along
  FADD m1, m1, m0
  FMUL m2, m2, across
  FADD m1, m1, m2
%endmacro

KERNEL add_runs
  test count, count
  jz .done
  LOAD real_signs, [real_sign_bits]
  lea r10, [last_bins]
.next_run:
  movsxd from, dword [run + RUN_FROM]
  movsxd to, dword [run + RUN_TO]
  movsxd to_go, dword [run + RUN_BINS]
  SPLAT along, [run + RUN_REAL]
  SPLAT across, [run + RUN_IMAGINARY]
  BITXOR across, across, real_signs
  lea from, [source + from * 8]
  lea to, [sums + to * 8]
  sub to_go, WIDTH / 2
  jl .last
  align 16
.next_vector:
  LOAD m0, [from]
  LOAD m1, [to]
  ADD_PRODUCT
  STORE [to], m1
  add from, VECTOR
  add to, VECTOR
  sub to_go, WIDTH / 2
  jge .next_vector
.last:
  cmp to_go, -(WIDTH / 2)
  je .run_done
%if AVX2
  neg to_go
  LOAD m3, [r10 + to_go * 8]
  vmaskmovps m0, m3, [from]
  vmaskmovps m1, m3, [to]
  ADD_PRODUCT
  vmaskmovps [to], m3, m1
%else
  movq m0, [from]
  movq m1, [to]
  ADD_PRODUCT
  movq [to], m1
%endif
.run_done:
  add run, RUN
  dec count
  jnz .next_run
.done:
  RETURN

; ---------------------------------------------------------------------------------------------
; A register holds consecutive frames.

CONSTANT three, 3.0

%define fades rdx
%define frames rcx

%define thrice m9

%macro GRAIN_VECTOR 0
  GET m0, [fades + frame]
  GET m1, [source + frame]
  GET m2, [sums + frame]
  FADD m3, m0, m0
  FSUB m4, thrice, m3
  FMUL m0, m0, m0
  FMUL m4, m4, m0
  MAC m2, m4, m1
  PUT [sums + frame], m2
%endmacro

KERNEL add_grain
  LOAD thrice, [three]
  EACH_FRAME frames, GRAIN_VECTOR, 2
  RETURN
