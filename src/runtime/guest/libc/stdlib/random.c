/* rand and random give the sequences that they give with glibc, so that a program prints what it prints on a cluster.
 * The generator is additive, x[i] = x[i - degree] + x[i - separation], and drops the lowest bit of each result. */
#include <errno.h>
#include <stdint.h>
#include <stdlib.h>

#define LCG_MULTIPLIER 1103515245u
#define LCG_INCREMENT 12345u
#define WARM_UP_ROUNDS 10
#define DEFAULT_SHAPE 3

/* initstate chooses the largest that fits. The first is a plain linear congruential generator. */
static const struct shape {
  unsigned short bytes;
  unsigned char degree, separation;
} shapes[] = {{8, 1, 0}, {32, 7, 3}, {64, 15, 1}, {128, 31, 3}, {256, 63, 1}};

struct generator {
  unsigned char shape, front, rear, is_seeded;
  uint32_t words[];
};

static uint32_t default_state[128 / sizeof(uint32_t)];
static struct generator *current = (struct generator *)default_state;

static inline uint32_t step(struct generator *generator) {
  uint32_t *words = generator->words;
  if (generator->shape == 0) return words[0] = (words[0] * LCG_MULTIPLIER + LCG_INCREMENT) & RAND_MAX;
  unsigned front = generator->front, rear = generator->rear, last = shapes[generator->shape].degree - 1;
  generator->front = front == last ? 0 : front + 1;
  generator->rear = rear == last ? 0 : rear + 1;
  return (words[front] += words[rear]) >> 1;
}

/* Fills the state from Park and Miller's generator, 16807 x mod 2^31 - 1, computed by Schrage's method. */
static void seed_with(unsigned seed) {
  if (!current->is_seeded) current->shape = DEFAULT_SHAPE;
  struct shape shape = shapes[current->shape];
  int32_t word = seed ? seed : 1;
  for (int i = 0; i < shape.degree; i++) {
    current->words[i] = word;
    word = 16807 * (word % 127773) - 2836 * (word / 127773);
    if (word < 0) word += INT32_MAX;
  }
  current->is_seeded = 1;
  current->front = shape.separation;
  current->rear = 0;
  for (int i = 0; current->shape != 0 && i < WARM_UP_ROUNDS * shape.degree; i++) step(current);
}

static inline struct generator *seeded_generator(void) {
  if (!current->is_seeded) seed_with(1);
  return current;
}

int rand(void) { return step(seeded_generator()); }
long random(void) { return step(seeded_generator()); }
void srand(unsigned seed) { seed_with(seed); }
void srandom(unsigned seed) { seed_with(seed); }

/* Returns the state that was in use. */
static char *switch_to(char *state) {
  struct generator *previous = seeded_generator();
  current = (struct generator *)state;
  return (char *)previous;
}

char *setstate(char *state) { return switch_to(state); }

char *initstate(unsigned seed, char *state, size_t bytes) {
  if (bytes < shapes[0].bytes) {
    errno = EINVAL;
    return NULL;
  }
  char *previous = switch_to(state);
  current->is_seeded = 1;
  current->shape = sizeof shapes / sizeof *shapes - 1;
  while (shapes[current->shape].bytes > bytes) current->shape--;
  seed_with(seed);
  return previous;
}

static unsigned next_bits(unsigned *state, int count) {
  *state = *state * LCG_MULTIPLIER + LCG_INCREMENT;
  return *state >> 16 & ((1u << count) - 1);
}

int rand_r(unsigned *state) {
  unsigned high = next_bits(state, 11), middle = next_bits(state, 10);
  return high << 20 | middle << 10 | next_bits(state, 10);
}
