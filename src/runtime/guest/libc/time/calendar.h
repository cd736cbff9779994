#ifndef LIBC_CALENDAR_H
#define LIBC_CALENDAR_H

#include <stdbool.h>
#include <time.h>

#define TM_YEAR_BASE 1900

static inline bool is_leap(int year) { return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0); }
static inline int days_in_year(int year) { return 365 + is_leap(year); }

/* Seconds since 1970. The fields may be out of their ranges. */
long long __seconds_of(const struct tm *date);

#endif
