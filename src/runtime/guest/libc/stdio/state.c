/* A stream's position, buffering and indicators. */
#include "../syscall.h"
#include "stream.h"

int fseek(FILE *stream, long offset, int whence) {
  if (stream->pending > 0 && !__stream_flush(stream)) return -1;
  if (whence == SEEK_CUR) offset -= stream->end - stream->next;
  if (syscall3(SYS_lseek, stream->descriptor, offset, whence) < 0) return -1;
  stream->next = stream->end;
  stream->at_end = false;
  return 0;
}

long ftell(FILE *stream) {
  int whence = stream->appending && stream->pending ? SEEK_END : SEEK_CUR;
  long position = syscall3(SYS_lseek, stream->descriptor, 0, whence);
  return position < 0 ? -1 : position + (long)stream->pending - (stream->end - stream->next);
}

int fseeko(FILE *stream, off_t offset, int whence) { return fseek(stream, offset, whence); }
off_t ftello(FILE *stream) { return ftell(stream); }
int fsetpos(FILE *stream, const fpos_t *position) { return fseek(stream, position->__offset, SEEK_SET); }

int fgetpos(FILE *restrict stream, fpos_t *restrict position) {
  position->__offset = ftell(stream);
  return position->__offset < 0 ? -1 : 0;
}

void rewind(FILE *stream) {
  fseek(stream, 0, SEEK_SET);
  clearerr(stream);
}

/* A stream always keeps its own buffer, as C allows. */
int setvbuf(FILE *restrict stream, char *restrict buffer, int mode, size_t size) {
  (void)buffer, (void)size;
  if (mode != _IOFBF && mode != _IOLBF && mode != _IONBF) return EOF;
  stream->buffering = mode;
  return __stream_finish(stream) ? 0 : EOF;
}

void setbuf(FILE *restrict stream, char *restrict buffer) { setvbuf(stream, buffer, buffer ? _IOFBF : _IONBF, BUFSIZ); }
void setlinebuf(FILE *stream) { setvbuf(stream, NULL, _IOLBF, 0); }
void clearerr(FILE *stream) { stream->at_end = stream->failed = false; }
int feof(FILE *stream) { return stream->at_end; }
int ferror(FILE *stream) { return stream->failed; }
int fileno(FILE *stream) { return stream->descriptor; }
