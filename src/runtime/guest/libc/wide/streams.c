/* Wide input and output. A stream takes wide and byte calls in any mixture. */
#include "../stdio/stream.h"
#include "../stdio/variadic.h"
#include "narrow.h"
#include <errno.h>

int fwide(FILE *stream, int mode) {
  if (stream->orientation == 0) stream->orientation = (mode > 0) - (mode < 0);
  return stream->orientation;
}

wint_t fgetwc(FILE *stream) {
  int c = fgetc(stream);
  if (c != EOF && btowc(c) == WEOF) {
    errno = EILSEQ;
    stream->failed = true;
  }
  return btowc(c);
}

wint_t getwc(FILE *stream) { return fgetwc(stream); }
wint_t getwchar(void) { return fgetwc(stdin); }
wint_t ungetwc(wint_t c, FILE *stream) { return ungetc(wctob(c), stream); }
wint_t fputwc(wchar_t c, FILE *stream) { return fputc(narrow_character(c), stream) == EOF ? WEOF : (wint_t)c; }
wint_t putwc(wchar_t c, FILE *stream) { return fputwc(c, stream); }
wint_t putwchar(wchar_t c) { return fputwc(c, stdout); }
int fputws(const wchar_t *restrict text, FILE *restrict stream) { return fputs(NARROW(text), stream); }

wchar_t *fgetws(wchar_t *restrict text, int size, FILE *restrict stream) {
  int length = 0;
  for (wint_t c = 0; length + 1 < size && c != '\n' && (c = fgetwc(stream)) != WEOF;) text[length++] = c;
  if (length == 0 && size != 1) return NULL;
  text[length] = 0;
  return text;
}

int vfwprintf(FILE *restrict stream, const wchar_t *restrict format, va_list arguments) {
  return vfprintf(stream, NARROW(format), arguments);
}

int vswprintf(wchar_t *restrict text, size_t size, const wchar_t *restrict format, va_list arguments) {
  int length = vsnprintf((char *)text, size, NARROW(format), arguments);
  if (length < 0 || size == 0) return -1;
  bool fits = (size_t)length < size;
  widen_in_place(text, fits ? (size_t)length : size - 1);
  return fits ? length : -1;
}

int vfwscanf(FILE *restrict stream, const wchar_t *restrict format, va_list arguments) {
  return vfscanf(stream, NARROW(format), arguments);
}

int vswscanf(const wchar_t *restrict text, const wchar_t *restrict format, va_list arguments) {
  return vsscanf(NARROW(text), NARROW(format), arguments);
}

int vwprintf(const wchar_t *restrict format, va_list arguments) { return vfwprintf(stdout, format, arguments); }
int vwscanf(const wchar_t *restrict format, va_list arguments) { return vfwscanf(stdin, format, arguments); }
int wprintf(const wchar_t *restrict format, ...) { RETURN_WITH_ARGUMENTS(format, vwprintf(format, arguments)); }
int wscanf(const wchar_t *restrict format, ...) { RETURN_WITH_ARGUMENTS(format, vwscanf(format, arguments)); }

int fwprintf(FILE *restrict stream, const wchar_t *restrict format, ...) {
  RETURN_WITH_ARGUMENTS(format, vfwprintf(stream, format, arguments));
}

int swprintf(wchar_t *restrict text, size_t size, const wchar_t *restrict format, ...) {
  RETURN_WITH_ARGUMENTS(format, vswprintf(text, size, format, arguments));
}

int fwscanf(FILE *restrict stream, const wchar_t *restrict format, ...) {
  RETURN_WITH_ARGUMENTS(format, vfwscanf(stream, format, arguments));
}

int swscanf(const wchar_t *restrict text, const wchar_t *restrict format, ...) {
  RETURN_WITH_ARGUMENTS(format, vswscanf(text, format, arguments));
}
