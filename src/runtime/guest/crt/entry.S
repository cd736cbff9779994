/* The first instructions of every program. The stack holds argc, then argv and envp, as on Linux. */
  .section .text.__start, "ax", @progbits
  .cfi_sections .debug_frame
  .set noreorder
  .globl __start
  .type __start, @function
__start:
  .cfi_startproc
  .cfi_undefined $ra /* backtraces end here */
  lui $gp, %hi(_gp)
  addiu $gp, $gp, %lo(_gp)
  move $a0, $sp
  ins $sp, $zero, 0, 3
  jal __start_program
  addiu $sp, $sp, -16
  .cfi_endproc
  .size __start, . - __start
