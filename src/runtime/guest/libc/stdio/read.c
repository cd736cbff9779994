/* Input from streams. */
#include "../syscall.h"
#include "stream.h"
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static unsigned char stdin_buffer[PUSHBACK_BYTES + 256];
static FILE standard_input = {.buffer = stdin_buffer, .capacity = sizeof stdin_buffer, .readable = true};
FILE *stdin = &standard_input;

static size_t receive(FILE *stream, void *to, size_t size) {
  if (stream->at_end) return 0;
  if (!stream->readable) {
    stream->failed = true;
    errno = EBADF;
    return 0;
  }
  if (stream->pending > 0 && !__stream_flush(stream)) return 0;
  if (stream == &standard_input) fflush(stdout); /* shows a prompt */
  long count = syscall3(SYS_read, stream->descriptor, to, size);
  if (count > 0) return count;
  if (count == 0) stream->at_end = true;
  else stream->failed = true;
  return 0;
}

bool __stream_refill(FILE *stream) {
  unsigned char *start = stream->buffer + PUSHBACK_BYTES;
  size_t count = receive(stream, start, stream->capacity - PUSHBACK_BYTES);
  stream->next = start;
  stream->end = start + count;
  return count > 0;
}

int fgetc(FILE *stream) { return stream_get(stream); }
int getc(FILE *stream) { return stream_get(stream); }
int getchar(void) { return stream_get(stdin); }

int ungetc(int c, FILE *stream) {
  if (c == EOF || !stream->readable || (stream->pending > 0 && !__stream_flush(stream))) return EOF;
  if (stream->next == stream->end) stream->next = stream->end = stream->buffer + PUSHBACK_BYTES;
  if (stream->next == stream->buffer) return EOF;
  stream->at_end = false;
  return *--stream->next = c;
}

/* Moves up to `size` bytes out of the buffer, and returns how many. */
static size_t take(FILE *stream, void *to, size_t size) {
  size_t available = stream->end - stream->next;
  if (size > available) size = available;
  memcpy(to, stream->next, size);
  stream->next += size;
  return size;
}

size_t fread(void *restrict items, size_t size, size_t count, FILE *restrict stream) {
  size_t wanted = size * count, got = take(stream, items, wanted);
  for (size_t step = 1; got < wanted && step > 0; got += step) {
    char *to = (char *)items + got;
    if (wanted - got >= stream->capacity) step = receive(stream, to, wanted - got);
    else step = __stream_refill(stream) ? take(stream, to, wanted - got) : 0;
  }
  return wanted == 0 ? 0 : got / size;
}

/* Reads up to and including the delimiter, but at most `limit` bytes, and returns how many. */
static size_t read_until(FILE *stream, char *to, size_t limit, unsigned char delimiter) {
  size_t length = 0;
  while (length < limit && stream_peek(stream) != EOF) {
    size_t available = stream->end - stream->next, step = available < limit - length ? available : limit - length;
    unsigned char *found = memchr(stream->next, delimiter, step);
    length += take(stream, to + length, found ? (size_t)(found + 1 - stream->next) : step);
    if (found) break;
  }
  return length;
}

char *fgets(char *restrict text, int size, FILE *restrict stream) {
  if (size < 1) return NULL;
  size_t length = read_until(stream, text, size - 1, '\n');
  if (length == 0 && size > 1) return NULL;
  text[length] = 0;
  return text;
}

char *gets(char *text) {
  size_t length = read_until(stdin, text, SIZE_MAX, '\n');
  if (length == 0) return NULL;
  text[length - (text[length - 1] == '\n')] = 0;
  return text;
}

static ssize_t read_growing(char **line, size_t *size, unsigned char delimiter, FILE *stream) {
  const size_t first_size = 120;
  if (!*line) *size = 0;
  size_t length = 0;
  do {
    if (*size < length + 2) {
      size_t larger = *size < first_size ? first_size : 2 * *size;
      char *grown = realloc(*line, larger);
      if (!grown) return -1;
      *line = grown;
      *size = larger;
    }
    length += read_until(stream, *line + length, *size - 1 - length, delimiter);
  } while (length == *size - 1 && (unsigned char)(*line)[length - 1] != delimiter);
  (*line)[length] = 0;
  return length > 0 ? (ssize_t)length : -1;
}

ssize_t getdelim(char **restrict line, size_t *restrict size, int delimiter, FILE *restrict stream) {
  return read_growing(line, size, delimiter, stream);
}

ssize_t getline(char **restrict line, size_t *restrict size, FILE *restrict stream) {
  return read_growing(line, size, '\n', stream);
}
