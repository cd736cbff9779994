/* A node's memory from 0x10000: code and constants, then from a new page the data, then the heap. The stack is at the
 * top of the memory, whose size no program knows when it is linked. */
ENTRY(__start)
EXTERN(__start)

PHDRS {
  text PT_LOAD FLAGS(5);
  data PT_LOAD FLAGS(6);
  tls PT_TLS FLAGS(4);
  abiflags 0x70000003 FLAGS(4);
}

SECTIONS {
  . = 0x10000;
  .text : { *(.text.__start) *(.text .text.*) } :text
  _etext = .;
  .rodata : { *(.rodata .rodata.*) } :text
  .init_array : ALIGN(4) {
    __init_array_start = .;
    KEEP(*(.preinit_array)) KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*))) KEEP(*(.init_array))
    __init_array_end = .;
  } :text
  .fini_array : ALIGN(4) {
    __fini_array_start = .;
    KEEP(*(SORT_BY_INIT_PRIORITY(.fini_array.*))) KEEP(*(.fini_array))
    __fini_array_end = .;
  } :text
  .MIPS.abiflags : { *(.MIPS.abiflags) } :text :abiflags

  . = ALIGN(4096);
  /* There is one thread, so it uses the image of the thread-local variables in place. */
  __tls_start = .;
  .tdata : { *(.tdata .tdata.*) } :data :tls
  .tbss : { *(.tbss .tbss.* .tcommon) } :data :tls
  __tls_end = ADDR(.tbss) + SIZEOF(.tbss);
  . = __tls_end;
  .data : { *(.data .data.*) } :data
  _gp = ALIGN(16) + 0x7ff0;
  .got : { *(.got) } :data
  .sdata : { *(.sdata .sdata.* .lit4 .lit8) } :data
  _edata = .;
  .bss : { *(.sbss .sbss.* .scommon) *(.bss .bss.* COMMON) } :data
  _end = .;

  /DISCARD/ : { *(.reginfo .pdr .comment .note .note.* .eh_frame .eh_frame_hdr) }
}
