// Preloaded into the firmware: adds the nanoseconds in the 8-byte file that CLOCK_FILE names to the
// monotonic clock, so that a test can let minutes pass in steps.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <time.h>

int clock_gettime(clockid_t clock, struct timespec *now) {
  static int (*real)(clockid_t, struct timespec *);
  static const int64_t *shift_ns;
  if (real == NULL) {
    shift_ns = mmap(NULL, sizeof *shift_ns, PROT_READ, MAP_SHARED, open(getenv("CLOCK_FILE"), O_RDONLY), 0);
    if (shift_ns == MAP_FAILED)
      abort();
    real = dlsym(RTLD_NEXT, "clock_gettime");
  }
  int result = real(clock, now);
  if (clock == CLOCK_MONOTONIC) {
    int64_t ns = now->tv_sec * 1000000000LL + now->tv_nsec + __atomic_load_n(shift_ns, __ATOMIC_RELAXED);
    now->tv_sec = ns / 1000000000;
    now->tv_nsec = ns % 1000000000;
  }
  return result;
}
