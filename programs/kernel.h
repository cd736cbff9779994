/* What the four communication kernels of Sato's thesis share. They take the ranks to lie row by row on a mesh, and use
 * synchronous sends, so that every message has the thesis's handshake and none is copied. */
#ifndef KERNEL_H
#define KERNEL_H

#include "example.h"

static inline int read_words(void) {
  int bytes = argument("BYTES", 1024, 4, 1 << 28);
  if (bytes % 4 != 0) stop(BAD_USAGE, "BYTES must be a multiple of 4, such as %d", bytes - bytes % 4);
  return bytes / 4;
}

struct mesh {
  int width, height;
  int x, y; /* of this rank */
};

static inline struct mesh read_mesh(void) {
  int width = argument("WIDTH", grid_width(), 1, ranks);
  if (ranks % width != 0) stop(BAD_USAGE, "WIDTH must divide the %d ranks, as %d does", ranks, grid_width());
  return (struct mesh){width, ranks / width, rank % width, rank / width};
}

/* Word `index` of what a rank sends. It is linear in the rank, so that a sum over all ranks is known. */
static inline uint32_t word_from(int sender, int index) { return (sender + 1) * (0x9e3779b1u * (2 * index + 1)); }

static inline void fill(uint32_t *words, int count) {
  for (int i = 0; i < count; i++) words[i] = word_from(rank, i);
}

static inline int came_from(const uint32_t *words, int count, int sender) {
  uint32_t differences = 0;
  for (int i = 0; i < count; i++) differences |= words[i] ^ word_from(sender, i);
  return differences == 0;
}

#endif
