/* Clocks and sleep. On the emulator all of it is simulated time. */
#include "../syscall.h"
#include "clocks.h"
#include <sys/time.h>
#include <sys/timeb.h>
#include <sys/times.h>
#include <unistd.h>

int clock_gettime(clockid_t id, struct timespec *now) { return syscall2(SYS_clock_gettime, id, now); }

int clock_getres(clockid_t id, struct timespec *resolution) {
  if (syscall2(SYS_clock_gettime, id, &(struct timespec){0}) < 0) return -1;
  if (resolution) *resolution = (struct timespec){0, 1};
  return 0;
}

/* A clock's reading in units of which a second has `rate`. It wraps around. */
static clock_t ticks(clockid_t id, unsigned rate) {
  struct timespec now = read_clock(id);
  return now.tv_sec * rate + now.tv_nsec / (NANOSECONDS / rate);
}

clock_t clock(void) { return ticks(CLOCK_PROCESS_CPUTIME_ID, CLOCKS_PER_SEC); }

clock_t times(struct tms *used) {
  if (used) *used = (struct tms){.tms_utime = ticks(CLOCK_PROCESS_CPUTIME_ID, TICKS_PER_SECOND)};
  return ticks(CLOCK_MONOTONIC, TICKS_PER_SECOND);
}

time_t time(time_t *result) {
  time_t now = read_clock(CLOCK_REALTIME).tv_sec;
  if (result) *result = now;
  return now;
}

int timespec_get(struct timespec *now, int base) {
  if (base != TIME_UTC) return 0;
  *now = read_clock(CLOCK_REALTIME);
  return base;
}

int gettimeofday(struct timeval *restrict now, void *restrict zone) {
  if (now) *now = to_timeval(read_clock(CLOCK_REALTIME));
  if (zone) *(struct timezone *)zone = (struct timezone){0, 0};
  return 0;
}

int ftime(struct timeb *result) {
  struct timespec now = read_clock(CLOCK_REALTIME);
  *result = (struct timeb){.time = now.tv_sec, .millitm = now.tv_nsec / (NANOSECONDS / 1000)};
  return 0;
}

void __timeval_add(const struct timeval *a, const struct timeval *b, int sign, struct timeval *result) {
  suseconds_t fraction = a->tv_usec + sign * b->tv_usec;
  int carry = (fraction >= MICROSECONDS) - (fraction < 0);
  *result = (struct timeval){a->tv_sec + sign * b->tv_sec + carry, fraction - carry * MICROSECONDS};
}

double difftime(time_t later, time_t earlier) { return (double)later - earlier; }

int nanosleep(const struct timespec *length, struct timespec *left) { return syscall2(SYS_nanosleep, length, left); }

unsigned sleep(unsigned seconds) {
  struct timespec duration = {seconds, 0};
  syscall2(SYS_nanosleep, &duration, NULL);
  return 0;
}

int usleep(useconds_t microseconds) {
  struct timespec duration = {microseconds / MICROSECONDS, microseconds % MICROSECONDS * 1000};
  return syscall2(SYS_nanosleep, &duration, NULL);
}
