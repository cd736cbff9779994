/* A jmp_buf holds the registers that a call preserves. */
  .cfi_sections .debug_frame
  .set noreorder

  .macro registers word, double
  \word $s0, 0($a0)
  \word $s1, 4($a0)
  \word $s2, 8($a0)
  \word $s3, 12($a0)
  \word $s4, 16($a0)
  \word $s5, 20($a0)
  \word $s6, 24($a0)
  \word $s7, 28($a0)
  \word $fp, 32($a0)
  \word $sp, 36($a0)
  \word $ra, 40($a0)
  \word $gp, 44($a0)
  \double $f20, 48($a0)
  \double $f22, 56($a0)
  \double $f24, 64($a0)
  \double $f26, 72($a0)
  \double $f28, 80($a0)
  \double $f30, 88($a0)
  .endm

  .text
  .globl setjmp
  .type setjmp, @function
setjmp:
  .cfi_startproc
  registers sw, sdc1
  jr $ra
  move $v0, $zero
  .cfi_endproc
  .size setjmp, . - setjmp

  .globl longjmp
  .type longjmp, @function
longjmp:
  .cfi_startproc
  registers lw, ldc1
  li $v0, 1
  jr $ra
  movn $v0, $a1, $a1 /* setjmp never returns 0 a second time */
  .cfi_endproc
  .size longjmp, . - longjmp
