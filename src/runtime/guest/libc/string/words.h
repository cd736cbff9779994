/* Memory a word at a time. */
#ifndef LIBC_WORDS_H
#define LIBC_WORDS_H

#include <stdbool.h>
#include <stdint.h>

typedef uint32_t __attribute__((may_alias)) word;
/* Compiles to a pair of lwl and lwr, or of swl and swr. */
typedef uint32_t __attribute__((may_alias, aligned(1))) unaligned_word;

#define WORD_BYTES 4
#define EACH_BYTE(byte) (0x01010101u * (byte))

static inline unsigned misalignment(const void *address) { return (uintptr_t)address % WORD_BYTES; }

/* Subtracting 1 from a byte sets its top bit, where that was clear, only if it or a lower byte is zero. */
static inline bool has_zero_byte(word value) { return (value - EACH_BYTE(1)) & ~value & EACH_BYTE(0x80); }

#endif
