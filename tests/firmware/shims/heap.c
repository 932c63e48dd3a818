// Preloaded into the firmware. Counts heap allocations in the 8-byte file that ALLOCATIONS names, and
// refuses those of REFUSE_FROM to REFUSE_TO bytes, but for the first GRANT of them.
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
void *__libc_memalign(size_t alignment, size_t size);

static uint64_t unshared;
static uint64_t *allocations = &unshared;
static size_t refuse_from = SIZE_MAX, refuse_to;
static long grants;

__attribute__((constructor)) static void configure(void) {
  if (getenv("ALLOCATIONS") != NULL) {
    int file = open(getenv("ALLOCATIONS"), O_RDWR);
    allocations = mmap(NULL, sizeof *allocations, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (allocations == MAP_FAILED)
      abort();
  }
  if (getenv("REFUSE_FROM") != NULL) {
    refuse_from = atol(getenv("REFUSE_FROM"));
    refuse_to = atol(getenv("REFUSE_TO"));
    grants = getenv("GRANT") == NULL ? 0 : atol(getenv("GRANT"));
  }
}

static int grant(size_t size) {
  __atomic_fetch_add(allocations, 1, __ATOMIC_RELAXED);
  return size < refuse_from || size > refuse_to || grants-- > 0;
}

void *malloc(size_t size) { return grant(size) ? __libc_malloc(size) : NULL; }
void *calloc(size_t count, size_t size) { return grant(count * size) ? __libc_calloc(count, size) : NULL; }
void *realloc(void *block, size_t size) { return grant(size) ? __libc_realloc(block, size) : NULL; }
void *aligned_alloc(size_t alignment, size_t size) { return grant(size) ? __libc_memalign(alignment, size) : NULL; }
