/* Datatypes, reduction operators, and typed buffers. */
#ifndef MMPI_DATATYPE_H
#define MMPI_DATATYPE_H

#include "attributes.h"
#include "internal.h"
#include <limits.h>

/* How the predefined operators see a predefined type. */
enum mmpi_arithmetic {
  MMPI_NO_ARITHMETIC,
  MMPI_INT8,
  MMPI_UINT8,
  MMPI_INT16,
  MMPI_UINT16,
  MMPI_INT32,
  MMPI_UINT32,
  MMPI_INT64,
  MMPI_UINT64,
  MMPI_FLOAT,
  MMPI_DOUBLE,
  MMPI_FLOAT_COMPLEX,
  MMPI_DOUBLE_COMPLEX,
  MMPI_SHORT_INT,
  MMPI_INT_INT,
  MMPI_FLOAT_INT,
  MMPI_DOUBLE_INT,
  MMPI_ARITHMETICS,
};

/* The blocks of a type that is made of others. Each array, where there is one, overrides the plain value. */
struct mmpi_layout {
  int blocks;
  int length;
  const int *lengths;
  MPI_Datatype type;
  const MPI_Datatype *types;
  MPI_Aint stride; /* block i is at `offsets[i]`, or `indexes[i] * stride`, or `i * stride` */
  const int *indexes;
  const MPI_Aint *offsets;
};

/* `count` items of `type` from `base` on. */
struct mmpi_data {
  char *base;
  int count;
  MPI_Datatype type;
};

enum mmpi_direction { MMPI_PACK, MMPI_UNPACK };

struct mmpi_type {
  enum mmpi_magic magic;
  int references;
  size_t size;
  MPI_Aint lb, extent;
  MPI_Aint true_lb, true_extent;
  /* Moves the first `bytes` between items and their packed form. Null in a dense type, one whose items are a single
   * run of bytes in order, so that programs without derived types link no code for them. */
  void (*convert)(const struct mmpi_data *data, char *packed, size_t bytes, enum mmpi_direction direction);
  const struct mmpi_layout *layout; /* null in a type of one element */
  MPI_Datatype basic;               /* the predefined type that it is wholly made of, if there is one */
  uint8_t arithmetic;
  uint8_t alignment;
  bool lb_is_set, ub_is_set; /* by MPI_LB, MPI_UB or resizing, rather than by the data */
  char *name;
  bool name_is_allocated;
  struct mmpi_attribute *attributes;
  void (*destroy)(MPI_Datatype type); /* null in a predefined type */
};

static inline MPI_Datatype mmpi_retain_type(MPI_Datatype type) {
  type->references++;
  return type;
}

static inline void mmpi_release_type(MPI_Datatype type) {
  if (--type->references == 0) type->destroy(type);
}

static inline struct mmpi_data mmpi_items(const void *base, int count, MPI_Datatype type) {
  return (struct mmpi_data){(char *)base, count, type};
}

static inline struct mmpi_data mmpi_bytes(const void *address, size_t bytes) {
  return mmpi_items(address, bytes, MPI_BYTE);
}

static inline size_t mmpi_size_of(const struct mmpi_data *data) { return data->count * data->type->size; }
static inline bool mmpi_is_dense(const struct mmpi_data *data) { return !data->type->convert; }

/* Where the bytes of dense data begin. */
static inline char *mmpi_start_of(const struct mmpi_data *data) { return data->base + data->type->true_lb; }

/* `count` of the items, from item `first` on. */
static inline struct mmpi_data mmpi_slice(const struct mmpi_data *data, int first, int count) {
  return (struct mmpi_data){data->base + first * data->type->extent, count, data->type};
}

void mmpi_pack(const struct mmpi_data *data, void *packed);
void mmpi_unpack(const struct mmpi_data *data, const void *packed, size_t bytes);

/* Copies as much of `source` as `target` has room for. */
void mmpi_copy(const struct mmpi_data *target, const struct mmpi_data *source);

/* Accepts a type that is not yet committed. */
int mmpi_check_type(MPI_Datatype type);

int mmpi_check_unusual_data(const struct mmpi_data *data);

static inline int mmpi_check_data(const struct mmpi_data *data) {
  /* Neither factor of the size is large enough for the product to overflow. */
  bool usual = data->type && data->type->magic == MMPI_TYPE && (data->count | data->type->size) < 1u << 15 &&
               (intptr_t)data->base > 0;
  return __builtin_expect(usual, 1) ? MPI_SUCCESS : mmpi_check_unusual_data(data);
}

/* Calls `visit` for each run of bytes in the items, in the order of their packed form. */
struct mmpi_walk {
  void (*visit)(struct mmpi_walk *walk, char *address, size_t bytes);
  bool keeps_basic_types_whole; /* a run may then have the gaps of MPI_DOUBLE_INT and its like, which `bytes` leaves out
                                 */
};

void mmpi_walk(struct mmpi_walk *walk, char *base, int count, MPI_Datatype type);
void mmpi_convert(const struct mmpi_data *data, char *packed, size_t bytes, enum mmpi_direction direction);

/* Block `index` of a layout, for an item at `base`. */
static inline struct mmpi_data mmpi_layout_block(const struct mmpi_layout *layout, char *base, int index) {
  MPI_Aint offset =
      layout->offsets ? layout->offsets[index] : (layout->indexes ? layout->indexes[index] : index) * layout->stride;
  return (struct mmpi_data){base + offset, layout->lengths ? layout->lengths[index] : layout->length,
                            layout->types ? layout->types[index] : layout->type};
}

typedef void mmpi_kernel(const void *in, void *inout, int count);

struct mmpi_op {
  enum mmpi_magic magic;
  bool commutes;
  const char *name;
  mmpi_kernel *const *kernels; /* of a predefined operator, by arithmetic; null where it is not defined */
  MPI_User_function *function;
};

/* Accepts an operator that can reduce items of this type. */
int mmpi_check_op(MPI_Op op, MPI_Datatype type);

/* Sets each item of `inout` to `in op inout`. */
void mmpi_apply(const struct mmpi_op *op, const void *in, const struct mmpi_data *inout);

#endif
