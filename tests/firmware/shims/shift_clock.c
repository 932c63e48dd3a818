// Preloaded into the firmware: adds CLOCK_SHIFT_NS to the monotonic clock.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdlib.h>
#include <time.h>

int clock_gettime(clockid_t clock, struct timespec *now) {
  static int (*real)(clockid_t, struct timespec *);
  static long long shift_ns;
  if (real == NULL) {
    shift_ns = atoll(getenv("CLOCK_SHIFT_NS"));
    real = dlsym(RTLD_NEXT, "clock_gettime");
  }
  int result = real(clock, now);
  if (clock == CLOCK_MONOTONIC) {
    long long ns = now->tv_sec * 1000000000LL + now->tv_nsec + shift_ns;
    now->tv_sec = ns / 1000000000;
    now->tv_nsec = ns % 1000000000;
  }
  return result;
}
