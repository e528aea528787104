; The loop that the kernels which work along time share: each chosen voice, over all the tiles.
;
; A tile is 8 rows of 8 floats: a row is 8 frames of one voice. Arrays with a value for each frame
; are padded to whole tiles.

%include "simd.inc"

%define ROW 32
%define TILE 256

%define voice rax                       ; the set-up may then leave a flag in it
%define samples r10 + part              ; this voice's row in this tile
%define frame r11 + part                ; byte offset into the arrays by frame

; EACH_VOICE tiles, voices, frames, macro that sets up a voice, macro that does one vector.
; Changes the registers of `voices` and `frames`.
%macro EACH_VOICE 5
  shl %3, 2
  jz %%done
  test %2, %2
  jz %%done
%%next_voice:
  bsf voice, %2
  imul r10, voice, ROW
  add r10, %1
  %4
  xor r11d, r11d
  align 16
%%next_tile:
  %assign part 0
  %rep ROW / VECTOR
    %5
    %assign part part + VECTOR
  %endrep
  add r10, TILE
  add r11, ROW
  cmp r11, %3
  jb %%next_tile
  lea rax, [%2 - 1]
  and %2, rax
  jnz %%next_voice
%%done:
  RETURN
%endmacro

; SCALE destination, register, constant, addend: destination = register * constant + addend.
; Written so that SSE needs no scratch register.
%macro SCALE 4
  %if AVX2
    LOAD %1, %4
    MAC %1, %2, %3
  %else
    LOAD %1, %2
    mulps %1, %3
    addps %1, %4
  %endif
%endmacro

; WITH instruction, destination, register, memory: for memory that is known to be aligned, which
; SSE can then read directly.
%macro WITH 4
  %if AVX2
    v%1 %2, %3, %4
  %else
    LOAD %2, %3
    %1 %2, %4
  %endif
%endmacro

CONSTANT one, 1.0
