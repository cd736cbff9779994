/* Output to streams. stdout is sent by the line and stderr by the call, so a deadlock or a fault loses neither. */
#include "../process.h"
#include "../syscall.h"
#include "stream.h"
#include <string.h>

#define STANDARD_OUTPUT(number, mode, bytes)                                                                           \
  {.buffer = bytes, .capacity = sizeof bytes, .descriptor = number, .buffering = mode, .writable = true}

static unsigned char stdout_buffer[256], stderr_buffer[128];
static FILE standard_output = STANDARD_OUTPUT(1, _IOLBF, stdout_buffer);
static FILE standard_error = STANDARD_OUTPUT(2, _IONBF, stderr_buffer);
FILE *stdout = &standard_output;
FILE *stderr = &standard_error;

/* The streams that have been written to. */
static FILE *first_listed;

static size_t send_bytes(FILE *stream, const unsigned char *bytes, size_t size) {
  size_t sent = 0;
  while (sent < size) {
    long count = syscall3(SYS_write, stream->descriptor, bytes + sent, size - sent);
    if (count <= 0) {
      stream->failed = true;
      break;
    }
    sent += count;
  }
  return sent;
}

/* Sends the first `size` bytes of the buffer. */
static bool send_pending(FILE *stream, size_t size) {
  bool whole = send_bytes(stream, stream->buffer, size) == size;
  stream->pending -= size;
  stream->unbroken = 0;
  for (size_t i = 0; i < stream->pending; i++) stream->buffer[i] = stream->buffer[size + i];
  return whole;
}

bool __stream_flush(FILE *stream) {
  if (stream->next == stream->end) return send_pending(stream, stream->pending);
  int saved_errno = errno;
  /* A pipe cannot take its input back, and keeps it in the buffer. */
  if (syscall3(SYS_lseek, stream->descriptor, stream->next - stream->end, SEEK_CUR) >= 0) stream->next = stream->end;
  errno = saved_errno;
  return true;
}

static int flush_all(void) {
  int result = 0;
  for (FILE *stream = first_listed; stream; stream = stream->next_listed) {
    if (!send_pending(stream, stream->pending)) result = EOF;
  }
  return result;
}

void __stream_unlist(FILE *stream) {
  FILE **link = &first_listed;
  while (*link && *link != stream) link = &(*link)->next_listed;
  if (*link) *link = stream->next_listed;
  stream->listed = false;
}

static bool start_writing(FILE *stream) {
  if (!stream->writable) {
    stream->failed = true;
    errno = EBADF;
    return false;
  }
  if (stream->next != stream->end) __stream_flush(stream);
  stream->next = stream->end = NULL;
  if (!stream->listed) {
    stream->listed = true;
    stream->next_listed = first_listed;
    first_listed = stream;
    __flush_streams = flush_all;
  }
  return true;
}

size_t __stream_write(FILE *stream, const void *bytes, size_t size) {
  if (stream->pending == 0 && !start_writing(stream)) return 0;
  if (size > stream->capacity - stream->pending) {
    if (!send_pending(stream, stream->pending)) return 0;
    if (size >= stream->capacity) return send_bytes(stream, bytes, size);
  }
  memcpy(stream->buffer + stream->pending, bytes, size);
  stream->pending += size;
  return size;
}

bool __stream_finish(FILE *stream) {
  if (stream->buffering == _IOFBF) return true;
  if (stream->buffering == _IONBF) return send_pending(stream, stream->pending);
  for (size_t size = stream->pending; size > stream->unbroken; size--) {
    if (stream->buffer[size - 1] == '\n') return send_pending(stream, size);
  }
  stream->unbroken = stream->pending;
  return true;
}

int fflush(FILE *stream) {
  if (!stream) return flush_all();
  return __stream_flush(stream) ? 0 : EOF;
}

int fputc(int c, FILE *stream) {
  unsigned char byte = c;
  bool stays = stream->buffering == _IOFBF || (stream->buffering == _IOLBF && byte != '\n');
  if (stays && stream->pending > 0 && stream->pending < stream->capacity) {
    return stream->buffer[stream->pending++] = byte;
  }
  return __stream_write(stream, &byte, 1) == 1 && __stream_finish(stream) ? byte : EOF;
}

int putc(int c, FILE *stream) { return fputc(c, stream); }
int putchar(int c) { return fputc(c, stdout); }

size_t fwrite(const void *restrict items, size_t size, size_t count, FILE *restrict stream) {
  if (size == 0 || count == 0) return 0;
  size_t written = __stream_write(stream, items, size * count);
  return __stream_finish(stream) ? written / size : 0;
}

int fputs(const char *restrict text, FILE *restrict stream) {
  size_t length = strlen(text);
  return __stream_write(stream, text, length) == length && __stream_finish(stream) ? 1 : EOF;
}

int puts(const char *text) {
  size_t length = strlen(text);
  return __stream_write(stdout, text, length) == length && fputc('\n', stdout) != EOF ? (int)length + 1 : EOF;
}
