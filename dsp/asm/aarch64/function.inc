// Arguments arrive in x0 to x5. A kernel may change x0 to x17, v0 to v7 and v16 to v31 freely; it
// must save x19 to x28 and the low halves of v8 to v15.

        .section .note.GNU-stack, "", %progbits
        .text

// Starts the function sackbut_NAME_neon.
.macro  KERNEL name
        .text
        .p2align 4
        .global sackbut_\name\()_neon
        .hidden sackbut_\name\()_neon
        .type   sackbut_\name\()_neon, %function
sackbut_\name\()_neon:
.endm

// Puts a float constant in every lane of a vector register, by way of x17.
.macro  SPLAT_FLOAT register, value
        .pushsection .rodata
        .p2align 2
.Lconstant\@:
        .float  \value
        .popsection
        adrp    x17, .Lconstant\@
        add     x17, x17, :lo12:.Lconstant\@
        ld1r    {\register\().4s}, [x17]
.endm
