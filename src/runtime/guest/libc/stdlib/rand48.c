/* The 48-bit linear congruential generator that POSIX defines. A state is three 16-bit words, the lowest first. */
#include "../floats.h"
#include <stdlib.h>
#include <string.h>

#define STANDARD_MULTIPLIER 0x5deece66dull
#define STANDARD_INCREMENT 0xb
#define LOW_SEED_WORD 0x330e

static unsigned short shared[3];
static uint64_t multiplier = STANDARD_MULTIPLIER;
static unsigned short increment = STANDARD_INCREMENT;

static inline uint64_t join(const unsigned short words[3]) {
  return (uint64_t)words[2] << 32 | (uint32_t)words[1] << 16 | words[0];
}

/* Advances the state, and returns it in the top 48 bits. */
static inline uint64_t step(unsigned short state[3]) {
  uint64_t next = join(state) * multiplier + increment;
  state[0] = next;
  state[1] = next >> 16;
  state[2] = next >> 32;
  return next << 16;
}

static double next_real(unsigned short state[3]) { return from_bits(bits_of(1) | step(state) >> 12) - 1; }
static uint32_t next_word(unsigned short state[3]) { return step(state) >> 32; }

double drand48(void) { return next_real(shared); }
double erand48(unsigned short state[3]) { return next_real(state); }
long lrand48(void) { return next_word(shared) >> 1; }
long nrand48(unsigned short state[3]) { return next_word(state) >> 1; }
long mrand48(void) { return next_word(shared); }
long jrand48(unsigned short state[3]) { return next_word(state); }

static void start_from(const unsigned short state[3]) {
  memmove(shared, state, sizeof shared);
  multiplier = STANDARD_MULTIPLIER;
  increment = STANDARD_INCREMENT;
}

void srand48(long seed) { start_from((unsigned short[]){LOW_SEED_WORD, seed, seed >> 16}); }

unsigned short *seed48(unsigned short state[3]) {
  static unsigned short previous[3];
  unsigned short wanted[3] = {state[0], state[1], state[2]}; /* `state` may be an earlier result */
  memcpy(previous, shared, sizeof shared);
  start_from(wanted);
  return previous;
}

void lcong48(unsigned short parameters[7]) {
  start_from(parameters);
  multiplier = join(&parameters[3]);
  increment = parameters[6];
}

int srand48_r(long seed, struct drand48_data *data) {
  *data = (struct drand48_data){{LOW_SEED_WORD, seed, seed >> 16}};
  return 0;
}

int drand48_r(struct drand48_data *restrict data, double *restrict result) {
  *result = next_real(data->__state);
  return 0;
}

int lrand48_r(struct drand48_data *restrict data, long *restrict result) {
  *result = next_word(data->__state) >> 1;
  return 0;
}
