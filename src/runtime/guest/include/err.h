#ifndef _ERR_H
#define _ERR_H

#include <features.h>
#include <stdarg.h>

void warn(const char *, ...) __PRINTF(1, 2);
void warnx(const char *, ...) __PRINTF(1, 2);
void vwarn(const char *, va_list) __PRINTF(1, 0);
void vwarnx(const char *, va_list) __PRINTF(1, 0);
__NORETURN void err(int, const char *, ...) __PRINTF(2, 3);
__NORETURN void errx(int, const char *, ...) __PRINTF(2, 3);

#endif
