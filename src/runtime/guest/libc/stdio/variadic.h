#ifndef LIBC_VARIADIC_H
#define LIBC_VARIADIC_H

#include <stdarg.h>

/* The body of a variadic function that hands its work to `call`, in which `arguments` are those after `last`. */
#define RETURN_WITH_ARGUMENTS(last, call)                                                                              \
  va_list arguments;                                                                                                   \
  va_start(arguments, last);                                                                                           \
  int result = call;                                                                                                   \
  va_end(arguments);                                                                                                   \
  return result

#endif
