/* The types that several headers declare. */
#ifndef _BITS_TYPES_H
#define _BITS_TYPES_H

#include <features.h>
#include <stddef.h>

typedef int ssize_t;
typedef long off_t;
typedef long time_t;
typedef long clock_t;
typedef int clockid_t;
typedef long suseconds_t;
typedef unsigned useconds_t;
typedef int pid_t;
typedef unsigned mode_t;
typedef struct __file FILE;

#endif
