; The transposition of dsp/kernels/tile.h. A tile is four quarters of 4 by 4 floats: each is
; transposed, and the two that lie off the diagonal change places.

%include "voice.inc"

%define tiles rdi
%define frames rsi

; Transposes four rows, within each 128 bits, into m8 to m11.
%macro TRANSPOSE_QUARTER 4
  UNPACK_LOW m8, %1, %2
  UNPACK_HIGH %1, %1, %2
  UNPACK_LOW m12, %3, %4
  UNPACK_HIGH %3, %3, %4
  BINARY unpckhpd, 0, m9, m8, m12
  BINARY unpcklpd, 0, m8, m8, m12
  BINARY unpcklpd, 0, m10, %1, %3
  BINARY unpckhpd, 0, m11, %1, %3
%endmacro

; LOAD_ROWS first register, first row, byte offset in the row. AVX2 takes the rows four further down
; into the upper halves, which leaves no shuffle across halves to be done.
%macro LOAD_ROWS 3
  %assign row 0
  %rep 4
    %assign register %1 + row
    %if AVX2
      vmovups xmm%[register], [tiles + ROW * row + %3]
      vinsertf128 m%[register], m%[register], [tiles + ROW * (row + 4) + %3], 1
    %else
      movups m%[register], [tiles + ROW * (%2 + row) + %3]
    %endif
    %assign row row + 1
  %endrep
%endmacro

; STORE_ROWS first row, byte offset in the row.
%macro STORE_ROWS 2
  STORE [tiles + ROW * (%1 + 0) + %2], m8
  STORE [tiles + ROW * (%1 + 1) + %2], m9
  STORE [tiles + ROW * (%1 + 2) + %2], m10
  STORE [tiles + ROW * (%1 + 3) + %2], m11
%endmacro

; The quarters at (row, byte) 1 and 2 go to 3 and 4.
%macro MOVE_QUARTERS 8
  LOAD_ROWS 0, %1, %2
  LOAD_ROWS 4, %3, %4
  TRANSPOSE_QUARTER m0, m1, m2, m3
  STORE_ROWS %5, %6
  TRANSPOSE_QUARTER m4, m5, m6, m7
  STORE_ROWS %7, %8
%endmacro

KERNEL transpose
  test frames, frames
  jz .done
.next_tile:
  %if AVX2
    MOVE_QUARTERS 0, 0, 0, 16, 0, 0, 4, 0
  %else
    MOVE_QUARTERS 0, 0, 4, 16, 0, 0, 4, 16
    MOVE_QUARTERS 0, 16, 4, 0, 4, 0, 0, 16
  %endif
  add tiles, TILE
  sub frames, 8
  jg .next_tile
.done:
  RETURN
