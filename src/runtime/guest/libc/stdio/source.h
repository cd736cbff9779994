/* The characters that one conversion of scanf, or strtod, may read. It can look one ahead, and never goes back. */
#ifndef LIBC_SOURCE_H
#define LIBC_SOURCE_H

#include "../characters.h"
#include "../floats.h"
#include "stream.h"

struct source {
  FILE *stream;
  size_t count; /* characters taken so far */
  size_t limit; /* the count at which the conversion's width ends */
};

/* A stream that reads [text, text_end). A null end is for a reader that stops at the terminator by itself. */
#define STRING_STREAM(text, text_end)                                                                                  \
  {.next = (unsigned char *)(text), .end = (unsigned char *)(text_end), .at_end = true}

static inline int peek(struct source *source) {
  return source->count == source->limit ? EOF : stream_peek(source->stream);
}

/* Takes the character that peek has just returned. */
static inline void advance(struct source *source) {
  source->stream->next++;
  source->count++;
}

/* Takes the next character if it is `wanted`, which matches a letter in either case. */
static inline bool accept(struct source *source, int wanted) {
  if (to_lower(peek(source)) != wanted) return false;
  advance(source);
  return true;
}

/* Takes a sign if one comes next, and returns whether it is a minus. */
static inline bool accept_sign(struct source *source) { return !accept(source, '+') && accept(source, '-'); }

static inline void skip_spaces(struct source *source) {
  while (is_space(peek(source))) advance(source);
}

/* Reads a floating-point number. Returns the source's count at the end of the longest text that is one, which may be
 * less than was taken, as in "1e+"; or 0 if there is none. */
size_t __scan_float(struct source *source, enum precision precision, double *value);

#endif
