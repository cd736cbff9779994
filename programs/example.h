/* What the example programs share: arguments, memory, the region of interest, and the verdict. */
#ifndef EXAMPLE_H
#define EXAMPLE_H

#include <mpi.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WRONG_ANSWER = 1, BAD_USAGE = 2 };

static int rank, ranks;

static struct {
  const char *usage; /* the program's name and then its arguments */
  int argc, next;
  char **argv;
} command;

/* Every rank calls this. Rank 0 prints one line, and all exit. */
static void stop(int status, const char *format, ...) {
  if (rank == 0) {
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%.*s: ", (int)strcspn(command.usage, " "), command.usage);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
  }
  MPI_Finalize();
  exit(status);
}

static inline void start(int argc, char **argv, const char *usage) {
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  command.usage = usage;
  command.argc = argc;
  command.argv = argv;
  int allowed = 0;
  for (const char *c = usage; *c; c++) allowed += *c == '[';
  if (argc - 1 > allowed) stop(BAD_USAGE, "too many arguments; the usage is: %s", usage);
}

/* The next argument, or `usual` if there is none. */
static inline int argument(const char *name, int usual, int least, int most) {
  if (++command.next >= command.argc) return usual;
  char *text = command.argv[command.next], *end;
  long value = strtol(text, &end, 10);
  if (end == text || *end || value < least || value > most) {
    stop(BAD_USAGE, "%s must be a whole number from %d to %d; the usage is: %s", name, least, most, command.usage);
  }
  return (int)value;
}

static inline int true_everywhere(int condition) {
  MPI_Allreduce(MPI_IN_PLACE, &condition, 1, MPI_INT, MPI_LAND, MPI_COMM_WORLD);
  return condition;
}

static inline uint32_t sum_over_ranks(uint32_t value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_UINT32_T, MPI_SUM, MPI_COMM_WORLD);
  return value;
}

/* Every rank calls this once, for all the memory that it needs. If any lacks it, the program says how much to give. */
static inline void *allocate(uint64_t bytes) {
  enum { KB = 1024, RUNTIME_KB = 192, RUNTIME_BYTES_PER_RANK = 24, STEP_KB = 64, MOST_KB = 1024 * KB };
  void *memory = bytes < (uint64_t)MOST_KB * KB ? malloc(bytes + 1) : NULL;
  int needed_kb = 0;
  if (!memory) needed_kb = (int)((bytes + RUNTIME_BYTES_PER_RANK * ranks) / KB / STEP_KB + 1) * STEP_KB + RUNTIME_KB;
  MPI_Allreduce(MPI_IN_PLACE, &needed_kb, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
  if (needed_kb > MOST_KB) stop(BAD_USAGE, "this size needs more than 1 GB on a rank; choose a smaller one");
  if (needed_kb > 0) stop(BAD_USAGE, "this size needs more memory: use more ranks, or --set memory.bytes=%dKB", needed_kb);
  return memory;
}

static inline void begin_region(void) {
  MPI_Barrier(MPI_COMM_WORLD);
  MPI_Pcontrol(1);
}

/* The barrier keeps the checks of the quick ranks from slowing the last ones down. */
static inline void end_region(void) {
  MPI_Pcontrol(0);
  MPI_Barrier(MPI_COMM_WORLD);
}

/* Every rank calls this last, with its own verdict. If all are right, rank 0 prints the result. */
static inline int finish(int is_right, const char *format, ...) {
  if (!true_everywhere(is_right)) stop(WRONG_ANSWER, "the answer is WRONG");
  if (rank == 0) {
    va_list arguments;
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
    printf(" (checked)\n");
  }
  MPI_Finalize();
  return 0;
}

static inline int min(int a, int b) { return a < b ? a : b; }
static inline int max(int a, int b) { return a > b ? a : b; }
static inline int divide_up(int a, int b) { return (a + b - 1) / b; }

/* Where part `index` begins when `total` things are dealt into `parts` runs as evenly as can be. */
static inline int share_start(int total, int parts, int index) {
  return index * (total / parts) + min(index, total % parts);
}

/* The longer side of the squarest grid that has a place for each rank and no other. */
static inline int grid_width(void) {
  int width = 1;
  while (width * width < ranks || ranks % width != 0) width++;
  return width;
}

/* Marsaglia's 32-bit Xorshift. It never gives 0, unless it is given 0. */
static inline uint32_t xorshift(uint32_t state) {
  state ^= state << 13;
  state ^= state >> 17;
  return state ^ (state << 5);
}

/* A one-to-one scrambling, so that any rank can make any part of the input. Only 0 gives 0. */
static inline uint32_t scramble(uint32_t value) {
  value *= 0x9e3779b1u;
  value ^= value >> 15;
  value *= 0x6b43a9b5u;
  return value ^ (value >> 16);
}

#endif
