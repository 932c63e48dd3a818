// Preloaded into the firmware: counts heap allocations in the 8-byte file that ALLOCATIONS names.
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
void *__libc_memalign(size_t alignment, size_t size);

static uint64_t before_start;
static uint64_t *allocations = &before_start;

__attribute__((constructor)) static void share_the_count(void) {
  int file = open(getenv("ALLOCATIONS"), O_RDWR);
  allocations = mmap(NULL, sizeof *allocations, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  if (allocations == MAP_FAILED)
    abort();
}

static void *counted(void *block) {
  __atomic_fetch_add(allocations, 1, __ATOMIC_RELAXED);
  return block;
}

void *malloc(size_t size) { return counted(__libc_malloc(size)); }
void *calloc(size_t count, size_t size) { return counted(__libc_calloc(count, size)); }
void *realloc(void *block, size_t size) { return counted(__libc_realloc(block, size)); }
void *aligned_alloc(size_t alignment, size_t size) { return counted(__libc_memalign(alignment, size)); }
