/* Reduction operators. */
#include "datatype.h"

/* Defines `name`, which sets each b of `inout` to `expression` of it and the a beside it in `in`. */
#define KERNEL(name, type, expression)                                \
  static void name(const void *in, void *inout, int count) {          \
    const type *as = in;                                              \
    for (type *bs = inout, *end = bs + count; bs < end; as++, bs++) { \
      type a = *as, b = *bs;                                          \
      *bs = expression;                                               \
    }                                                                 \
  }

#define UNSIGNED_KERNELS(op, expression) \
  KERNEL(op##_u8, uint8_t, expression)   \
  KERNEL(op##_u16, uint16_t, expression) \
  KERNEL(op##_u32, uint32_t, expression) \
  KERNEL(op##_u64, uint64_t, expression)

#define SIGNED_KERNELS(op, expression)  \
  KERNEL(op##_s8, int8_t, expression)   \
  KERNEL(op##_s16, int16_t, expression) \
  KERNEL(op##_s32, int32_t, expression) \
  KERNEL(op##_s64, int64_t, expression)

#define REAL_KERNELS(op, expression)    \
  KERNEL(op##_float, float, expression) \
  KERNEL(op##_double, double, expression)

typedef struct {
  float re, im;
} float_complex;
typedef struct {
  double re, im;
} double_complex;

#define COMPLEX_KERNELS(op, re, im)                                    \
  KERNEL(op##_float_complex, float_complex, ((float_complex){re, im})) \
  KERNEL(op##_double_complex, double_complex, ((double_complex){re, im}))

typedef struct {
  short value;
  int index;
} short_int;
typedef struct {
  int value;
  int index;
} int_int;
typedef struct {
  float value;
  int index;
} float_int;
typedef struct {
  double value;
  int index;
} double_int;

#define PAIR_KERNELS(op, expression)            \
  KERNEL(op##_short_int, short_int, expression) \
  KERNEL(op##_int_int, int_int, expression)     \
  KERNEL(op##_float_int, float_int, expression) \
  KERNEL(op##_double_int, double_int, expression)

/* Rows of an operator's table. `sign` is u where the unsigned kernels give signed types the right bits too, else s. */
#define INTEGERS(op, sign)                                                                              \
  [MMPI_UINT8] = op##_u8, [MMPI_UINT16] = op##_u16, [MMPI_UINT32] = op##_u32, [MMPI_UINT64] = op##_u64, \
  [MMPI_INT8] = op##_##sign##8, [MMPI_INT16] = op##_##sign##16, [MMPI_INT32] = op##_##sign##32,         \
  [MMPI_INT64] = op##_##sign##64
#define REALS(op) [MMPI_FLOAT] = op##_float, [MMPI_DOUBLE] = op##_double
#define COMPLEXES(op) [MMPI_FLOAT_COMPLEX] = op##_float_complex, [MMPI_DOUBLE_COMPLEX] = op##_double_complex
#define PAIRS(op)                                                                                      \
  [MMPI_SHORT_INT] = op##_short_int, [MMPI_INT_INT] = op##_int_int, [MMPI_FLOAT_INT] = op##_float_int, \
  [MMPI_DOUBLE_INT] = op##_double_int

#define OPERATOR(op, NAME, ...)                                             \
  static mmpi_kernel *const op##_kernels[MMPI_ARITHMETICS] = {__VA_ARGS__}; \
  struct mmpi_op mmpi_op_##op = {MMPI_OP, true, "MPI_" #NAME, op##_kernels, NULL};

/* clang-format off */
UNSIGNED_KERNELS(sum, a + b)
REAL_KERNELS(sum, a + b)
COMPLEX_KERNELS(sum, a.re + b.re, a.im + b.im)
OPERATOR(sum, SUM, INTEGERS(sum, u), REALS(sum), COMPLEXES(sum))

UNSIGNED_KERNELS(prod, 1u * a * b)
REAL_KERNELS(prod, a * b)
COMPLEX_KERNELS(prod, a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re)
OPERATOR(prod, PROD, INTEGERS(prod, u), REALS(prod), COMPLEXES(prod))

UNSIGNED_KERNELS(max, a > b ? a : b)
SIGNED_KERNELS(max, a > b ? a : b)
REAL_KERNELS(max, a > b ? a : b)
OPERATOR(max, MAX, INTEGERS(max, s), REALS(max))

UNSIGNED_KERNELS(min, a < b ? a : b)
SIGNED_KERNELS(min, a < b ? a : b)
REAL_KERNELS(min, a < b ? a : b)
OPERATOR(min, MIN, INTEGERS(min, s), REALS(min))

UNSIGNED_KERNELS(land, a && b)
OPERATOR(land, LAND, INTEGERS(land, u))

UNSIGNED_KERNELS(lor, a || b)
OPERATOR(lor, LOR, INTEGERS(lor, u))

UNSIGNED_KERNELS(lxor, !a != !b)
OPERATOR(lxor, LXOR, INTEGERS(lxor, u))

UNSIGNED_KERNELS(band, a & b)
OPERATOR(band, BAND, INTEGERS(band, u))

UNSIGNED_KERNELS(bor, a | b)
OPERATOR(bor, BOR, INTEGERS(bor, u))

UNSIGNED_KERNELS(bxor, a ^ b)
OPERATOR(bxor, BXOR, INTEGERS(bxor, u))

PAIR_KERNELS(maxloc, a.value > b.value || (a.value == b.value && a.index < b.index) ? a : b)
OPERATOR(maxloc, MAXLOC, PAIRS(maxloc))

PAIR_KERNELS(minloc, a.value < b.value || (a.value == b.value && a.index < b.index) ? a : b)
OPERATOR(minloc, MINLOC, PAIRS(minloc))

/* These two are for one-sided calls alone, which know them by their handles. */
OPERATOR(replace, REPLACE, NULL)
OPERATOR(no_op, NO_OP, NULL)
/* clang-format on */

static int check_handle(MPI_Op op) {
  MMPI_REQUIRE(op && op->magic == MMPI_OP, MPI_ERR_OP, "the operator is null or freed");
  return MPI_SUCCESS;
}

int mmpi_check_op(MPI_Op op, MPI_Datatype type) {
  MMPI_TRY(check_handle(op));
  MMPI_REQUIRE(op->function || op->kernels[type->arithmetic], MPI_ERR_OP, "%s is not defined for %s", op->name,
               type->destroy ? "this derived datatype; make an operator with MPI_Op_create" : type->name);
  return MPI_SUCCESS;
}

void mmpi_apply(const struct mmpi_op *op, const void *in, const struct mmpi_data *inout) {
  int count = inout->count;
  MPI_Datatype type = inout->type;
  if (count == 0) return;
  if (!op->function) {
    op->kernels[type->arithmetic](in, inout->base, count);
    return;
  }
  op->function((void *)in, inout->base, &count, &type);
  MM_COUNT_AS_MPI(); /* the function may have called MPI, and left it again */
}

int MPI_Op_create(MPI_User_function *function, int commute, MPI_Op *op) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_REQUIRE_POINTER(function);
  struct mmpi_op made = {MMPI_OP, commute != 0, "an operator of the program's", NULL, function};
  *op = mmpi_duplicate(&made, sizeof made);
  return MPI_SUCCESS;
}

int MPI_Op_free(MPI_Op *op) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_handle(*op));
  MMPI_REQUIRE((*op)->function, MPI_ERR_OP, "%s is predefined, and cannot be freed", (*op)->name);
  (*op)->magic = MMPI_FREED;
  mmpi_free(*op);
  *op = MPI_OP_NULL;
  return MPI_SUCCESS;
}

int MPI_Op_commutative(MPI_Op op, int *commute) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_handle(op));
  *commute = op->commutes;
  return MPI_SUCCESS;
}

int MPI_Reduce_local(const void *inbuf, void *inoutbuf, int count, MPI_Datatype datatype, MPI_Op op) {
  MMPI_ENTER(MPI_COMM_WORLD);
  struct mmpi_data in = mmpi_items(inbuf, count, datatype), inout = mmpi_items(inoutbuf, count, datatype);
  MMPI_TRY(mmpi_check_data(&in));
  MMPI_TRY(mmpi_check_data(&inout));
  MMPI_TRY(mmpi_check_op(op, datatype));
  mmpi_apply(op, inbuf, &inout);
  return MPI_SUCCESS;
}
