// Preloaded into the firmware: prints the time at which each save begins.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

FILE *fopen(const char *path, const char *mode) {
  FILE *(*real)(const char *, const char *) = dlsym(RTLD_NEXT, "fopen");
  if (mode[0] == 'w' && strstr(path, ".prefs") != NULL) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    printf("save at %lld ns\n", now.tv_sec * 1000000000LL + now.tv_nsec);
    fflush(stdout);
  }
  return real(path, mode);
}
