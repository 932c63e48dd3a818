// Preloaded into the firmware: gives each accepted connection an ESP32's TCP send buffer, on a slow link.
//
// What is written leaves at LINK_BYTES_PER_S, arrives LINK_DELAY_US later, and takes up the buffer until then.
// As in lwIP, a write takes what fits, and fails with EAGAIN if nothing does.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

enum { BUFFER_BYTES = 5760, SEGMENT_BYTES = 1440, MAX_FDS = 128, POLL_US = 200 };

static struct Connection {
  bool open;
  size_t size;
  int64_t wire_free_us;
  char bytes[BUFFER_BYTES];
  int64_t arrival_us[BUFFER_BYTES];
} connections[MAX_FDS];

static int64_t bytes_per_s, delay_us;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t written = PTHREAD_COND_INITIALIZER;

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

static int64_t now_us(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}

static bool is_limited(int fd) { return fd >= 0 && fd < MAX_FDS && connections[fd].open; }

static void deliver(int fd, int64_t until_us) {
  struct Connection *connection = &connections[fd];
  size_t count = 0;
  while (count < connection->size && connection->arrival_us[count] <= until_us)
    count++;
  if (count == 0)
    return;
  const ssize_t sent = send(fd, connection->bytes, count, MSG_NOSIGNAL | MSG_DONTWAIT);
  // The firmware learns of a broken connection when it reads.
  if (sent >= 0 || errno == EAGAIN)
    count = sent < 0 ? 0 : sent;
  connection->size -= count;
  memmove(connection->bytes, connection->bytes + count, connection->size);
  memmove(connection->arrival_us, connection->arrival_us + count, connection->size * sizeof(int64_t));
}

static void *carry(void *unused) {
  while (true) {
    bool waiting = false;
    pthread_mutex_lock(&lock);
    for (int fd = 0; fd < MAX_FDS; fd++) {
      deliver(fd, now_us());
      waiting |= connections[fd].size != 0;
    }
    if (!waiting)
      pthread_cond_wait(&written, &lock);
    pthread_mutex_unlock(&lock);
    usleep(POLL_US);
  }
  return unused;
}

__attribute__((constructor)) static void start(void) {
  bytes_per_s = atoll(getenv("LINK_BYTES_PER_S"));
  delay_us = atoll(getenv("LINK_DELAY_US"));
  pthread_t thread;
  pthread_create(&thread, NULL, carry, NULL);
}

int accept(int listener, struct sockaddr *address, socklen_t *length) {
  const int fd = REAL(accept)(listener, address, length);
  if (fd >= MAX_FDS)
    abort();
  if (fd >= 0)
    connections[fd].open = true;
  return fd;
}

int close(int fd) {
  if (is_limited(fd)) {
    pthread_mutex_lock(&lock);
    deliver(fd, INT64_MAX);
    connections[fd].open = false;
    connections[fd].size = 0;
    pthread_mutex_unlock(&lock);
  }
  return REAL(close)(fd);
}

ssize_t writev(int fd, const struct iovec *parts, int count) {
  if (!is_limited(fd))
    return REAL(writev)(fd, parts, count);
  struct Connection *connection = &connections[fd];
  pthread_mutex_lock(&lock);
  const size_t before = connection->size;
  for (const struct iovec *part = parts; part != parts + count; part++) {
    const size_t room = BUFFER_BYTES - connection->size;
    const size_t size = part->iov_len < room ? part->iov_len : room;
    memcpy(connection->bytes + connection->size, part->iov_base, size);
    connection->size += size;
  }
  if (connection->wire_free_us < now_us())
    connection->wire_free_us = now_us();
  for (size_t at = before; at < connection->size;) {
    const size_t end = at + SEGMENT_BYTES < connection->size ? at + SEGMENT_BYTES : connection->size;
    connection->wire_free_us += (end - at) * 1000000 / bytes_per_s;
    while (at < end)
      connection->arrival_us[at++] = connection->wire_free_us + delay_us;
  }
  const size_t taken = connection->size - before;
  pthread_cond_signal(&written);
  pthread_mutex_unlock(&lock);
  errno = EAGAIN;
  return taken == 0 ? -1 : (ssize_t)taken;
}

ssize_t write(int fd, const void *bytes, size_t size) {
  const struct iovec part = {(void *)bytes, size};
  return is_limited(fd) ? writev(fd, &part, 1) : REAL(write)(fd, bytes, size);
}
