/* A stream has one buffer, which at any time holds either input or output. */
#ifndef LIBC_STREAM_H
#define LIBC_STREAM_H

#include <stdbool.h>
#include <stdio.h>

/* Bytes kept free before the input in a buffer, for ungetc. */
#define PUSHBACK_BYTES 8

struct __file {
  unsigned char *next, *end; /* the input that is not yet read */
  unsigned char *buffer;     /* null in the stream that sscanf makes of a string */
  size_t capacity;
  size_t pending;  /* bytes of output in the buffer */
  size_t unbroken; /* how many of the first of them are known to hold no newline */
  int descriptor;
  unsigned char buffering; /* _IOFBF, _IOLBF or _IONBF */
  bool readable, writable, appending;
  bool at_end, failed;
  bool allocated;
  bool listed;             /* among the streams that exit flushes */
  signed char orientation; /* what fwide reports */
  FILE *next_listed;
};

/* Adds to the output, and returns how many bytes it took. */
size_t __stream_write(FILE *stream, const void *bytes, size_t size);

/* Every call that writes ends with this, which sends what the stream's buffering asks for. False after an error. */
bool __stream_finish(FILE *stream);

/* Sends the output, or gives back the input that is not yet read. False after an error. */
bool __stream_flush(FILE *stream);

/* Takes the stream off the list that exit flushes. */
void __stream_unlist(FILE *stream);

/* Reads more into an empty buffer. False at the end of the file and after an error. */
bool __stream_refill(FILE *stream);

static inline int stream_peek(FILE *stream) {
  return stream->next != stream->end || __stream_refill(stream) ? *stream->next : EOF;
}

static inline int stream_get(FILE *stream) {
  return stream->next != stream->end || __stream_refill(stream) ? *stream->next++ : EOF;
}

#endif
