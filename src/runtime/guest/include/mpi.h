/* MPI for manymips: the C interface of MPI 3.1, less what docs/mpi.md lists as missing. */
#ifndef MANYMIPS_MPI_H
#define MANYMIPS_MPI_H

#include <stddef.h>
#include <stdint.h>

#define MPI_VERSION 3
#define MPI_SUBVERSION 1

typedef struct mmpi_comm *MPI_Comm;
typedef struct mmpi_type *MPI_Datatype;
typedef struct mmpi_errhandler *MPI_Errhandler;
typedef struct mmpi_file *MPI_File;
typedef struct mmpi_group *MPI_Group;
typedef struct mmpi_info *MPI_Info;
typedef struct mmpi_probed *MPI_Message;
typedef struct mmpi_op *MPI_Op;
typedef struct mmpi_request *MPI_Request;
typedef struct mmpi_win *MPI_Win;

typedef long MPI_Aint;
typedef long long MPI_Count;
typedef long long MPI_Offset;
typedef int MPI_Fint;

typedef struct MPI_Status {
  int MPI_SOURCE;
  int MPI_TAG;
  int MPI_ERROR;
  size_t mmpi_bytes;
  int mmpi_cancelled;
} MPI_Status;

#define MPI_COMM_NULL ((MPI_Comm)0)
#define MPI_DATATYPE_NULL ((MPI_Datatype)0)
#define MPI_ERRHANDLER_NULL ((MPI_Errhandler)0)
#define MPI_FILE_NULL ((MPI_File)0)
#define MPI_GROUP_NULL ((MPI_Group)0)
#define MPI_INFO_NULL ((MPI_Info)0)
#define MPI_MESSAGE_NULL ((MPI_Message)0)
#define MPI_OP_NULL ((MPI_Op)0)
#define MPI_REQUEST_NULL ((MPI_Request)0)
#define MPI_WIN_NULL ((MPI_Win)0)

extern struct mmpi_comm mmpi_comm_world, mmpi_comm_self;
extern struct mmpi_group mmpi_group_empty;
extern struct mmpi_errhandler mmpi_errors_are_fatal, mmpi_errors_return;
extern struct mmpi_info mmpi_info_env;
#define MPI_COMM_WORLD (&mmpi_comm_world)
#define MPI_COMM_SELF (&mmpi_comm_self)
#define MPI_GROUP_EMPTY (&mmpi_group_empty)
#define MPI_ERRORS_ARE_FATAL (&mmpi_errors_are_fatal)
#define MPI_ERRORS_RETURN (&mmpi_errors_return)
#define MPI_INFO_ENV (&mmpi_info_env)

extern struct mmpi_type mmpi_type_char, mmpi_type_signed_char, mmpi_type_unsigned_char, mmpi_type_byte,
    mmpi_type_packed, mmpi_type_wchar, mmpi_type_short, mmpi_type_unsigned_short, mmpi_type_int, mmpi_type_unsigned,
    mmpi_type_long, mmpi_type_unsigned_long, mmpi_type_long_long_int, mmpi_type_unsigned_long_long, mmpi_type_float,
    mmpi_type_double, mmpi_type_long_double, mmpi_type_int8_t, mmpi_type_uint8_t, mmpi_type_int16_t, mmpi_type_uint16_t,
    mmpi_type_int32_t, mmpi_type_uint32_t, mmpi_type_int64_t, mmpi_type_uint64_t, mmpi_type_c_bool,
    mmpi_type_c_float_complex, mmpi_type_c_double_complex, mmpi_type_c_long_double_complex, mmpi_type_aint,
    mmpi_type_offset, mmpi_type_count, mmpi_type_float_int, mmpi_type_double_int, mmpi_type_long_int, mmpi_type_2int,
    mmpi_type_short_int, mmpi_type_long_double_int, mmpi_type_lb, mmpi_type_ub;
#define MPI_CHAR (&mmpi_type_char)
#define MPI_SIGNED_CHAR (&mmpi_type_signed_char)
#define MPI_UNSIGNED_CHAR (&mmpi_type_unsigned_char)
#define MPI_BYTE (&mmpi_type_byte)
#define MPI_PACKED (&mmpi_type_packed)
#define MPI_WCHAR (&mmpi_type_wchar)
#define MPI_SHORT (&mmpi_type_short)
#define MPI_UNSIGNED_SHORT (&mmpi_type_unsigned_short)
#define MPI_INT (&mmpi_type_int)
#define MPI_UNSIGNED (&mmpi_type_unsigned)
#define MPI_LONG (&mmpi_type_long)
#define MPI_UNSIGNED_LONG (&mmpi_type_unsigned_long)
#define MPI_LONG_LONG_INT (&mmpi_type_long_long_int)
#define MPI_UNSIGNED_LONG_LONG (&mmpi_type_unsigned_long_long)
#define MPI_FLOAT (&mmpi_type_float)
#define MPI_DOUBLE (&mmpi_type_double)
#define MPI_LONG_DOUBLE (&mmpi_type_long_double)
#define MPI_INT8_T (&mmpi_type_int8_t)
#define MPI_UINT8_T (&mmpi_type_uint8_t)
#define MPI_INT16_T (&mmpi_type_int16_t)
#define MPI_UINT16_T (&mmpi_type_uint16_t)
#define MPI_INT32_T (&mmpi_type_int32_t)
#define MPI_UINT32_T (&mmpi_type_uint32_t)
#define MPI_INT64_T (&mmpi_type_int64_t)
#define MPI_UINT64_T (&mmpi_type_uint64_t)
#define MPI_C_BOOL (&mmpi_type_c_bool)
#define MPI_C_FLOAT_COMPLEX (&mmpi_type_c_float_complex)
#define MPI_C_DOUBLE_COMPLEX (&mmpi_type_c_double_complex)
#define MPI_C_LONG_DOUBLE_COMPLEX (&mmpi_type_c_long_double_complex)
#define MPI_AINT (&mmpi_type_aint)
#define MPI_OFFSET (&mmpi_type_offset)
#define MPI_COUNT (&mmpi_type_count)
#define MPI_FLOAT_INT (&mmpi_type_float_int)
#define MPI_DOUBLE_INT (&mmpi_type_double_int)
#define MPI_LONG_INT (&mmpi_type_long_int)
#define MPI_2INT (&mmpi_type_2int)
#define MPI_SHORT_INT (&mmpi_type_short_int)
#define MPI_LONG_DOUBLE_INT (&mmpi_type_long_double_int)
#define MPI_LB (&mmpi_type_lb)
#define MPI_UB (&mmpi_type_ub)
#define MPI_LONG_LONG MPI_LONG_LONG_INT
#define MPI_C_COMPLEX MPI_C_FLOAT_COMPLEX

/* Fortran's names, which C programs borrow. */
#define MPI_CHARACTER MPI_CHAR
#define MPI_INTEGER MPI_INT
#define MPI_REAL MPI_FLOAT
#define MPI_DOUBLE_PRECISION MPI_DOUBLE
#define MPI_COMPLEX MPI_C_FLOAT_COMPLEX
#define MPI_DOUBLE_COMPLEX MPI_C_DOUBLE_COMPLEX

extern struct mmpi_op mmpi_op_max, mmpi_op_min, mmpi_op_sum, mmpi_op_prod, mmpi_op_land, mmpi_op_band, mmpi_op_lor,
    mmpi_op_bor, mmpi_op_lxor, mmpi_op_bxor, mmpi_op_minloc, mmpi_op_maxloc, mmpi_op_replace, mmpi_op_no_op;
#define MPI_MAX (&mmpi_op_max)
#define MPI_MIN (&mmpi_op_min)
#define MPI_SUM (&mmpi_op_sum)
#define MPI_PROD (&mmpi_op_prod)
#define MPI_LAND (&mmpi_op_land)
#define MPI_BAND (&mmpi_op_band)
#define MPI_LOR (&mmpi_op_lor)
#define MPI_BOR (&mmpi_op_bor)
#define MPI_LXOR (&mmpi_op_lxor)
#define MPI_BXOR (&mmpi_op_bxor)
#define MPI_MINLOC (&mmpi_op_minloc)
#define MPI_MAXLOC (&mmpi_op_maxloc)
#define MPI_REPLACE (&mmpi_op_replace)
#define MPI_NO_OP (&mmpi_op_no_op)

#define MPI_PROC_NULL (-1)
#define MPI_ANY_SOURCE (-2)
#define MPI_ROOT (-3)
#define MPI_ANY_TAG (-1)
#define MPI_UNDEFINED (-32766)
#define MPI_BOTTOM ((void *)0)
#define MPI_IN_PLACE ((void *)-1)
#define MPI_STATUS_IGNORE ((MPI_Status *)0)
#define MPI_STATUSES_IGNORE ((MPI_Status *)0)
#define MPI_MESSAGE_NO_PROC ((MPI_Message)-1)
#define MPI_UNWEIGHTED ((int *)-1)
#define MPI_WEIGHTS_EMPTY ((int *)-2)
#define MPI_BSEND_OVERHEAD 16

#define MPI_MAX_PROCESSOR_NAME 128
#define MPI_MAX_LIBRARY_VERSION_STRING 128
#define MPI_MAX_ERROR_STRING 256
#define MPI_MAX_OBJECT_NAME 128
#define MPI_MAX_INFO_KEY 255
#define MPI_MAX_INFO_VAL 1024

#define MPI_IDENT 0
#define MPI_CONGRUENT 1
#define MPI_SIMILAR 2
#define MPI_UNEQUAL 3

#define MPI_THREAD_SINGLE 0
#define MPI_THREAD_FUNNELED 1
#define MPI_THREAD_SERIALIZED 2
#define MPI_THREAD_MULTIPLE 3

#define MPI_GRAPH 1
#define MPI_CART 2
#define MPI_DIST_GRAPH 3
#define MPI_COMM_TYPE_SHARED 1

#define MPI_ORDER_C 56
#define MPI_ORDER_FORTRAN 57
#define MPI_DISTRIBUTE_BLOCK 121
#define MPI_DISTRIBUTE_CYCLIC 122
#define MPI_DISTRIBUTE_NONE 123
#define MPI_DISTRIBUTE_DFLT_DARG (-49767)

#define MPI_COMBINER_NAMED 1
#define MPI_COMBINER_DUP 2
#define MPI_COMBINER_CONTIGUOUS 3
#define MPI_COMBINER_VECTOR 4
#define MPI_COMBINER_HVECTOR 5
#define MPI_COMBINER_INDEXED 6
#define MPI_COMBINER_HINDEXED 7
#define MPI_COMBINER_INDEXED_BLOCK 8
#define MPI_COMBINER_HINDEXED_BLOCK 9
#define MPI_COMBINER_STRUCT 10
#define MPI_COMBINER_SUBARRAY 11
#define MPI_COMBINER_DARRAY 12
#define MPI_COMBINER_RESIZED 13

#define MPI_KEYVAL_INVALID 0
#define MPI_TAG_UB 1
#define MPI_HOST 2
#define MPI_IO 3
#define MPI_WTIME_IS_GLOBAL 4
#define MPI_UNIVERSE_SIZE 5
#define MPI_APPNUM 6
#define MPI_LASTUSEDCODE 7
#define MPI_WIN_BASE 8
#define MPI_WIN_SIZE 9
#define MPI_WIN_DISP_UNIT 10
#define MPI_WIN_CREATE_FLAVOR 11
#define MPI_WIN_MODEL 12

#define MPI_LOCK_EXCLUSIVE 234
#define MPI_LOCK_SHARED 235
#define MPI_MODE_NOCHECK 1024
#define MPI_MODE_NOSTORE 2048
#define MPI_MODE_NOPUT 4096
#define MPI_MODE_NOPRECEDE 8192
#define MPI_MODE_NOSUCCEED 16384
#define MPI_WIN_FLAVOR_CREATE 1
#define MPI_WIN_FLAVOR_ALLOCATE 2
#define MPI_WIN_FLAVOR_DYNAMIC 3
#define MPI_WIN_FLAVOR_SHARED 4
#define MPI_WIN_SEPARATE 1
#define MPI_WIN_UNIFIED 2

#define MPI_MODE_CREATE 1
#define MPI_MODE_RDONLY 2
#define MPI_MODE_WRONLY 4
#define MPI_MODE_RDWR 8
#define MPI_MODE_DELETE_ON_CLOSE 16
#define MPI_MODE_UNIQUE_OPEN 32
#define MPI_MODE_EXCL 64
#define MPI_MODE_APPEND 128
#define MPI_MODE_SEQUENTIAL 256
#define MPI_SEEK_SET 600
#define MPI_SEEK_CUR 602
#define MPI_SEEK_END 604

#define MPI_SUCCESS 0
#define MPI_ERR_BUFFER 1
#define MPI_ERR_COUNT 2
#define MPI_ERR_TYPE 3
#define MPI_ERR_TAG 4
#define MPI_ERR_COMM 5
#define MPI_ERR_RANK 6
#define MPI_ERR_ROOT 7
#define MPI_ERR_GROUP 8
#define MPI_ERR_OP 9
#define MPI_ERR_TOPOLOGY 10
#define MPI_ERR_DIMS 11
#define MPI_ERR_ARG 12
#define MPI_ERR_UNKNOWN 13
#define MPI_ERR_TRUNCATE 14
#define MPI_ERR_OTHER 15
#define MPI_ERR_INTERN 16
#define MPI_ERR_IN_STATUS 17
#define MPI_ERR_PENDING 18
#define MPI_ERR_REQUEST 19
#define MPI_ERR_KEYVAL 20
#define MPI_ERR_NO_MEM 21
#define MPI_ERR_INFO 22
#define MPI_ERR_INFO_KEY 23
#define MPI_ERR_INFO_VALUE 24
#define MPI_ERR_INFO_NOKEY 25
#define MPI_ERR_WIN 26
#define MPI_ERR_BASE 27
#define MPI_ERR_SIZE 28
#define MPI_ERR_DISP 29
#define MPI_ERR_LOCKTYPE 30
#define MPI_ERR_ASSERT 31
#define MPI_ERR_RMA_CONFLICT 32
#define MPI_ERR_RMA_SYNC 33
#define MPI_ERR_RMA_RANGE 34
#define MPI_ERR_RMA_ATTACH 35
#define MPI_ERR_RMA_SHARED 36
#define MPI_ERR_RMA_FLAVOR 37
#define MPI_ERR_UNSUPPORTED_OPERATION 38
#define MPI_ERR_FILE 39
#define MPI_ERR_AMODE 40
#define MPI_ERR_ACCESS 41
#define MPI_ERR_NO_SUCH_FILE 42
#define MPI_ERR_FILE_EXISTS 43
#define MPI_ERR_NO_SPACE 44
#define MPI_ERR_UNSUPPORTED_DATAREP 45
#define MPI_ERR_IO 46
#define MPI_ERR_LASTCODE 63

typedef void MPI_User_function(void *in, void *inout, int *count, MPI_Datatype *type);
typedef void MPI_Comm_errhandler_function(MPI_Comm *comm, int *code, ...);
typedef void MPI_Win_errhandler_function(MPI_Win *win, int *code, ...);
typedef int MPI_Comm_copy_attr_function(MPI_Comm comm, int keyval, void *extra, void *in, void *out, int *flag);
typedef int MPI_Comm_delete_attr_function(MPI_Comm comm, int keyval, void *value, void *extra);
typedef int MPI_Type_copy_attr_function(MPI_Datatype type, int keyval, void *extra, void *in, void *out, int *flag);
typedef int MPI_Type_delete_attr_function(MPI_Datatype type, int keyval, void *value, void *extra);
typedef int MPI_Win_copy_attr_function(MPI_Win win, int keyval, void *extra, void *in, void *out, int *flag);
typedef int MPI_Win_delete_attr_function(MPI_Win win, int keyval, void *value, void *extra);
typedef MPI_Comm_errhandler_function MPI_Handler_function, MPI_Comm_errhandler_fn;
typedef MPI_Comm_copy_attr_function MPI_Copy_function;
typedef MPI_Comm_delete_attr_function MPI_Delete_function;

int mmpi_share_attribute(void *object, int keyval, void *extra, void *in, void *out, int *flag);
#define MPI_COMM_NULL_COPY_FN ((MPI_Comm_copy_attr_function *)0)
#define MPI_COMM_NULL_DELETE_FN ((MPI_Comm_delete_attr_function *)0)
#define MPI_COMM_DUP_FN ((MPI_Comm_copy_attr_function *)mmpi_share_attribute)
#define MPI_TYPE_NULL_COPY_FN ((MPI_Type_copy_attr_function *)0)
#define MPI_TYPE_NULL_DELETE_FN ((MPI_Type_delete_attr_function *)0)
#define MPI_TYPE_DUP_FN ((MPI_Type_copy_attr_function *)mmpi_share_attribute)
#define MPI_WIN_NULL_COPY_FN ((MPI_Win_copy_attr_function *)0)
#define MPI_WIN_NULL_DELETE_FN ((MPI_Win_delete_attr_function *)0)
#define MPI_WIN_DUP_FN ((MPI_Win_copy_attr_function *)mmpi_share_attribute)
#define MPI_NULL_COPY_FN MPI_COMM_NULL_COPY_FN
#define MPI_NULL_DELETE_FN MPI_COMM_NULL_DELETE_FN
#define MPI_DUP_FN MPI_COMM_DUP_FN

#include <manymips/mpi-functions.h>

#endif
