// Preloaded into the firmware: kills it as soon as a save has written its first bytes.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

static FILE *preferences;

FILE *fopen(const char *path, const char *mode) {
  FILE *(*real)(const char *, const char *) = dlsym(RTLD_NEXT, "fopen");
  FILE *file = real(path, mode);
  if (mode[0] == 'w' && strstr(path, ".prefs") != NULL)
    preferences = file;
  return file;
}

size_t fwrite(const void *data, size_t size, size_t count, FILE *file) {
  size_t (*real)(const void *, size_t, size_t, FILE *) = dlsym(RTLD_NEXT, "fwrite");
  size_t written = real(data, size, count, file);
  if (file == preferences) {
    fflush(file);
    raise(SIGKILL);
  }
  return written;
}
