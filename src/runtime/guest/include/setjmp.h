#ifndef _SETJMP_H
#define _SETJMP_H

#include <features.h>

/* s0 to s8, sp, ra and gp, then f20 to f31. */
typedef struct {
  double __registers[12];
} jmp_buf[1];

__attribute__((__returns_twice__)) int setjmp(jmp_buf);
__NORETURN void longjmp(jmp_buf, int);

#ifdef __USE_POSIX
typedef jmp_buf sigjmp_buf;

#define _setjmp setjmp
#define _longjmp longjmp
#define sigsetjmp(buffer, save_mask) setjmp(buffer)
#define siglongjmp longjmp
#endif

#endif
