; The tracker's kernels. dsp/kernels/pitch.h says what they compute.

%include "simd.inc"

; ---------------------------------------------------------------------------------------------
; Columns lie across the lanes, and their sums stay in m0 to m7 while the rows go by. Eight sums
; hide the latency of the additions; AVX2 takes four for a last strip of 32 columns.

%define result   rdi
%define weights  rsi
%define rows     rdx                    ; the strip's first column in row 0
%define stride   rcx                    ; in bytes
%define count    r8
%define width    r9                     ; columns still to do
%define row      r10
%define index    rax                    ; runs from -count up to 0
%define weight   m8
%define four     m9                     ; weights

; ADD_ROW vectors: adds that much of the row, times its weight, to the sums.
%macro ADD_ROW 1
  %assign sum 0
  %rep %1
        MAC     m%[sum], weight, [row + sum * VECTOR]
    %assign sum sum + 1
  %endrep
        add     row, stride
%endmacro

; STRIP vectors: sums that many vectors of columns, and moves on to the next columns.
%macro STRIP 1
  %assign sum 0
  %rep %1
        BITXOR  m%[sum], m%[sum], m%[sum]
    %assign sum sum + 1
  %endrep
        mov     row, rows
        mov     index, count
        neg     index
  %if !AVX2
        ; Loads are the limit here, so one of them fetches the weights of four rows.
        add     index, 4
        jg      %%last_rows
        align   16
%%four_rows:
        movups  four, [weights + index * 4 - 16]
    %assign lane 0
    %rep 4
        pshufd  weight, four, lane * 0x55
        ADD_ROW %1
      %assign lane lane + 1
    %endrep
        add     index, 4
        jle     %%four_rows
%%last_rows:
        sub     index, 4
  %endif
        jz      %%store
        align   16
%%next_row:
        SPLAT   weight, [weights + index * 4]
        ADD_ROW %1
        inc     index
        jnz     %%next_row
%%store:
  %assign sum 0
  %rep %1
        STORE   [result + sum * VECTOR], m%[sum]
    %assign sum sum + 1
  %endrep
        add     result, %1 * VECTOR
        add     rows, %1 * VECTOR
        sub     width, %1 * WIDTH
%endmacro

KERNEL pitch_correlate
        shl     stride, 2
        lea     weights, [weights + count * 4]
.next_strip:
        cmp     width, 8 * WIDTH
        jb      .last_strip
        STRIP   8
        jmp     .next_strip
.last_strip:
%if AVX2
        test    width, width
        jz      .done
        STRIP   4
%endif
.done:
        RETURN

; ---------------------------------------------------------------------------------------------
; Lags lie across the lanes. A LagSums holds eight lags of each of these:

%define KEEP     0
%define PRODUCTS 32
%define PRESENT  64
%define PAST     96
%define LAG_SUMS 128

%define likeness rdi
%define sums     rsi
%define products rdx
%define energies rcx
%define groups   r8
%define lag      rax                    ; in bytes

%define keep     m0
%define product  m1
%define present  m2
%define past     m3
%define root     m4
%define energy   m5                     ; of the newest hop
%define tiny     m6
%define three    m7
%define half     m8

CONSTANT pitch_tiny, 1.0e-30
CONSTANT pitch_three, 3.0
CONSTANT pitch_half, 0.5

KERNEL pitch_normalise
        test    groups, groups
        jz      .done
        SPLAT   energy, [energies]
        LOAD    tiny, [pitch_tiny]
        LOAD    three, [pitch_three]
        LOAD    half, [pitch_half]
        xor     eax, eax
        align   16
.next_group:
%assign lane 0
%rep 8 / WIDTH
        LOAD    keep, [sums + KEEP + lane]
        LOAD    product, [sums + PRODUCTS + lane]
        LOAD    present, [sums + PRESENT + lane]
        LOAD    past, [sums + PAST + lane]
        HORNER  product, keep, [products + lag + lane]
        HORNER  present, keep, energy
        HORNER  past, keep, [energies + lag + lane]
        STORE   [sums + PRODUCTS + lane], product
        STORE   [sums + PRESENT + lane], present
        STORE   [sums + PAST + lane], past
        ; The estimate r of 1 / sqrt(x) has 12 bits; r * (3 - x * r * r) / 2 has 22.
        HORNER  present, past, tiny
        UNARY   rsqrtps, root, present
        FMUL    product, product, half
        FMUL    present, present, root
        FMUL    product, product, root
%if AVX2
        vfnmadd213ps present, root, three
        FMUL    product, product, present
%else
        FMUL    present, present, root
        FSUB    root, three, present
        FMUL    product, product, root
%endif
        STORE   [likeness + lag + lane], product
  %assign lane lane + VECTOR
%endrep
        add     sums, LAG_SUMS
        add     lag, 32
        dec     groups
        jnz     .next_group
.done:
        RETURN
