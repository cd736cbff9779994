#ifndef _SYS_TIME_H
#define _SYS_TIME_H

#include <bits/timespec.h>
#include <bits/timeval.h>

struct timezone {
  int tz_minuteswest, tz_dsttime;
};

int gettimeofday(struct timeval *__restrict, void *__restrict);
void __timeval_add(const struct timeval *, const struct timeval *, int, struct timeval *);

#define timeradd(a, b, sum) __timeval_add(a, b, 1, sum)
#define timersub(a, b, difference) __timeval_add(a, b, -1, difference)
#define timerclear(t) ((t)->tv_sec = (t)->tv_usec = 0)
#define timerisset(t) ((t)->tv_sec || (t)->tv_usec)
#define timercmp(a, b, OP) ((a)->tv_sec == (b)->tv_sec ? (a)->tv_usec OP(b)->tv_usec : (a)->tv_sec OP(b)->tv_sec)

#endif
