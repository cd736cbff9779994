/* Mappings are blocks of the heap. A file's mapping is a copy, so it cannot be both shared and writable. */
#ifndef _SYS_MMAN_H
#define _SYS_MMAN_H

#include <bits/types.h>

#define PROT_NONE 0
#define PROT_READ 1
#define PROT_WRITE 2
#define PROT_EXEC 4

#define MAP_SHARED 0x1
#define MAP_PRIVATE 0x2
#define MAP_FIXED 0x10
#define MAP_NORESERVE 0x400
#define MAP_ANONYMOUS 0x800
#define MAP_ANON MAP_ANONYMOUS
#define MAP_POPULATE 0x10000
#define MAP_FAILED ((void *)-1)

void *mmap(void *, size_t, int, int, int, off_t);
int munmap(void *, size_t);

#endif
