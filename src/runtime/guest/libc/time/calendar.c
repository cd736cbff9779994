/* Between seconds and dates. Local time is UTC. */
#include "calendar.h"
#include <errno.h>

#define DAY_SECONDS 86400
#define EPOCH_YEAR 1970
#define EPOCH_WEEKDAY 4 /* a Thursday */

char *tzname[2] = {"UTC", "UTC"};
static struct tm shared_date;

void tzset(void) {}

static int floor_divide(int a, int b) { return a / b - (a % b < 0); }

static int leap_years_before(int year) {
  return floor_divide(year - 1, 4) - floor_divide(year - 1, 100) + floor_divide(year - 1, 400);
}

static long long days_before_year(int year) {
  return 365ll * (year - EPOCH_YEAR) + leap_years_before(year) - leap_years_before(EPOCH_YEAR);
}

static int days_before_month(int month, int year) {
  static const short days[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};
  return days[month] + (month > 1 && is_leap(year));
}

long long __seconds_of(const struct tm *date) {
  int extra_years = floor_divide(date->tm_mon, 12), year = TM_YEAR_BASE + date->tm_year + extra_years;
  int month = date->tm_mon - 12 * extra_years;
  long long days = days_before_year(year) + days_before_month(month, year) + date->tm_mday - 1;
  return days * DAY_SECONDS + date->tm_hour * 3600ll + date->tm_min * 60ll + date->tm_sec;
}

static struct tm *split(time_t time, struct tm *date, const char *zone) {
  int days = floor_divide(time, DAY_SECONDS), seconds = time - days * (unsigned)DAY_SECONDS;
  int year = EPOCH_YEAR + floor_divide(days, 365) + 1, month = 11;
  while (days_before_year(year) > days) year--;
  int day_of_year = days - days_before_year(year);
  while (days_before_month(month, year) > day_of_year) month--;
  *date = (struct tm){
      .tm_sec = seconds % 60,
      .tm_min = seconds / 60 % 60,
      .tm_hour = seconds / 3600,
      .tm_mday = day_of_year - days_before_month(month, year) + 1,
      .tm_mon = month,
      .tm_year = year - TM_YEAR_BASE,
      .tm_wday = (days % 7 + 7 + EPOCH_WEEKDAY) % 7,
      .tm_yday = day_of_year,
      .tm_zone = zone,
  };
  return date;
}

struct tm *gmtime_r(const time_t *restrict time, struct tm *restrict date) { return split(*time, date, "GMT"); }
struct tm *localtime_r(const time_t *restrict time, struct tm *restrict date) { return split(*time, date, "UTC"); }
struct tm *gmtime(const time_t *time) { return split(*time, &shared_date, "GMT"); }
struct tm *localtime(const time_t *time) { return split(*time, &shared_date, "UTC"); }

time_t mktime(struct tm *date) {
  long long seconds = __seconds_of(date);
  if (seconds != (time_t)seconds) {
    errno = EOVERFLOW;
    return -1;
  }
  split(seconds, date, "UTC");
  return seconds;
}

time_t timegm(struct tm *date) { return mktime(date); }
