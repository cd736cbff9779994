/* The datatypes that mpi.h names. */
#include "datatype.h"

#define BASIC_TYPE(suffix, NAME, c_type, ARITHMETIC)                      \
  struct mmpi_type mmpi_type_##suffix = {.magic = MMPI_TYPE,              \
                                         .references = 1,                 \
                                         .size = sizeof(c_type),          \
                                         .extent = sizeof(c_type),        \
                                         .true_extent = sizeof(c_type),   \
                                         .basic = &mmpi_type_##suffix,    \
                                         .arithmetic = MMPI_##ARITHMETIC, \
                                         .alignment = _Alignof(c_type),   \
                                         .name = "MPI_" #NAME}

BASIC_TYPE(char, CHAR, char, INT8);
BASIC_TYPE(signed_char, SIGNED_CHAR, signed char, INT8);
BASIC_TYPE(unsigned_char, UNSIGNED_CHAR, unsigned char, UINT8);
BASIC_TYPE(byte, BYTE, unsigned char, UINT8);
BASIC_TYPE(packed, PACKED, unsigned char, NO_ARITHMETIC);
BASIC_TYPE(wchar, WCHAR, wchar_t, NO_ARITHMETIC);
BASIC_TYPE(short, SHORT, short, INT16);
BASIC_TYPE(unsigned_short, UNSIGNED_SHORT, unsigned short, UINT16);
BASIC_TYPE(int, INT, int, INT32);
BASIC_TYPE(unsigned, UNSIGNED, unsigned, UINT32);
BASIC_TYPE(long, LONG, long, INT32);
BASIC_TYPE(unsigned_long, UNSIGNED_LONG, unsigned long, UINT32);
BASIC_TYPE(long_long_int, LONG_LONG_INT, long long, INT64);
BASIC_TYPE(unsigned_long_long, UNSIGNED_LONG_LONG, unsigned long long, UINT64);
BASIC_TYPE(float, FLOAT, float, FLOAT);
BASIC_TYPE(double, DOUBLE, double, DOUBLE);
BASIC_TYPE(long_double, LONG_DOUBLE, long double, DOUBLE);
BASIC_TYPE(int8_t, INT8_T, int8_t, INT8);
BASIC_TYPE(uint8_t, UINT8_T, uint8_t, UINT8);
BASIC_TYPE(int16_t, INT16_T, int16_t, INT16);
BASIC_TYPE(uint16_t, UINT16_T, uint16_t, UINT16);
BASIC_TYPE(int32_t, INT32_T, int32_t, INT32);
BASIC_TYPE(uint32_t, UINT32_T, uint32_t, UINT32);
BASIC_TYPE(int64_t, INT64_T, int64_t, INT64);
BASIC_TYPE(uint64_t, UINT64_T, uint64_t, UINT64);
BASIC_TYPE(c_bool, C_BOOL, _Bool, UINT8);
BASIC_TYPE(c_float_complex, C_FLOAT_COMPLEX, float _Complex, FLOAT_COMPLEX);
BASIC_TYPE(c_double_complex, C_DOUBLE_COMPLEX, double _Complex, DOUBLE_COMPLEX);
BASIC_TYPE(c_long_double_complex, C_LONG_DOUBLE_COMPLEX, long double _Complex, DOUBLE_COMPLEX);
BASIC_TYPE(aint, AINT, MPI_Aint, INT32);
BASIC_TYPE(offset, OFFSET, MPI_Offset, INT64);
BASIC_TYPE(count, COUNT, MPI_Count, INT64);

/* A value and an int, as a C structure lays them out. `converter` is null if that leaves no gap. */
#define PAIR_OF(c_type) \
  struct {              \
    c_type value;       \
    int index;          \
  }
#define PAIR_TYPE(suffix, NAME, c_type, VALUE_TYPE, ARITHMETIC, converter)                        \
  static const MPI_Datatype parts_of_##suffix[] = {VALUE_TYPE, MPI_INT};                          \
  static const struct mmpi_layout layout_of_##suffix = {                                          \
      .blocks = 2, .length = 1, .types = parts_of_##suffix, .stride = _Alignof(PAIR_OF(c_type))}; \
  struct mmpi_type mmpi_type_##suffix = {.magic = MMPI_TYPE,                                      \
                                         .references = 1,                                         \
                                         .size = sizeof(c_type) + sizeof(int),                    \
                                         .extent = sizeof(PAIR_OF(c_type)),                       \
                                         .true_extent = _Alignof(PAIR_OF(c_type)) + sizeof(int),  \
                                         .convert = converter,                                    \
                                         .layout = &layout_of_##suffix,                           \
                                         .basic = &mmpi_type_##suffix,                            \
                                         .arithmetic = MMPI_##ARITHMETIC,                         \
                                         .alignment = _Alignof(PAIR_OF(c_type)),                  \
                                         .name = "MPI_" #NAME}

PAIR_TYPE(short_int, SHORT_INT, short, MPI_SHORT, SHORT_INT, mmpi_convert);
PAIR_TYPE(2int, 2INT, int, MPI_INT, INT_INT, NULL);
PAIR_TYPE(long_int, LONG_INT, long, MPI_LONG, INT_INT, NULL);
PAIR_TYPE(float_int, FLOAT_INT, float, MPI_FLOAT, FLOAT_INT, NULL);
PAIR_TYPE(double_int, DOUBLE_INT, double, MPI_DOUBLE, DOUBLE_INT, mmpi_convert);
PAIR_TYPE(long_double_int, LONG_DOUBLE_INT, long double, MPI_LONG_DOUBLE, DOUBLE_INT, mmpi_convert);

struct mmpi_type mmpi_type_lb = {.magic = MMPI_TYPE, .references = 1, .lb_is_set = true, .name = "MPI_LB"};
struct mmpi_type mmpi_type_ub = {.magic = MMPI_TYPE, .references = 1, .ub_is_set = true, .name = "MPI_UB"};
