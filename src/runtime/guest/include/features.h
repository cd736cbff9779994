/* Which names the headers declare. As in glibc, -std=c99 and its like hide those that are not ISO C, and a feature
 * macro brings them back. */
#ifndef _FEATURES_H
#define _FEATURES_H

#if !defined __STRICT_ANSI__ || defined _GNU_SOURCE || defined _DEFAULT_SOURCE || defined _BSD_SOURCE ||               \
    defined _POSIX_SOURCE || defined _POSIX_C_SOURCE || defined _XOPEN_SOURCE
#define __USE_POSIX 1
#endif

#if defined __USE_POSIX || __STDC_VERSION__ >= 199901L
#define __USE_ISOC99 1
#endif

#define __NORETURN __attribute__((__noreturn__))
#define __REFUSED(reason) __attribute__((__error__(reason)))
#define __PRINTF(format, first) __attribute__((__format__(__printf__, format, first)))
#define __SCANF(format, first) __attribute__((__format__(__scanf__, format, first)))

#endif
