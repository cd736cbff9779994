/* Checking, packing and copying typed buffers. */
#include "datatype.h"
#include <string.h>

int mmpi_check_type(MPI_Datatype type) {
  MMPI_REQUIRE(type, MPI_ERR_TYPE, "the datatype is MPI_DATATYPE_NULL");
  MMPI_REQUIRE(type->magic == MMPI_TYPE || type->magic == MMPI_UNCOMMITTED_TYPE, MPI_ERR_TYPE,
               "the datatype is freed, or was never made");
  return MPI_SUCCESS;
}

int mmpi_check_unusual_data(const struct mmpi_data *data) {
  MPI_Datatype type = data->type;
  MMPI_REQUIRE(data->count >= 0, MPI_ERR_COUNT, "the count is %d", data->count);
  MMPI_TRY(mmpi_check_type(type));
  MMPI_REQUIRE(type->magic == MMPI_TYPE, MPI_ERR_TYPE, "the datatype needs MPI_Type_commit first");
  MMPI_REQUIRE((uint64_t)data->count * type->size <= INT_MAX, MPI_ERR_COUNT, "%d items of %u bytes are more than 2 GB",
               data->count, type->size);
  if (mmpi_size_of(data) == 0) return MPI_SUCCESS;
  MMPI_REQUIRE(data->base != MPI_IN_PLACE, MPI_ERR_BUFFER, "MPI_IN_PLACE is not allowed for this buffer");
  MMPI_REQUIRE(mmpi_start_of(data), MPI_ERR_BUFFER,
               "the buffer is a null pointer (if malloc failed, raise memory.bytes)");
  return MPI_SUCCESS;
}

void mmpi_pack(const struct mmpi_data *data, void *packed) {
  if (mmpi_is_dense(data)) memcpy(packed, mmpi_start_of(data), mmpi_size_of(data));
  else data->type->convert(data, packed, mmpi_size_of(data), MMPI_PACK);
}

void mmpi_unpack(const struct mmpi_data *data, const void *packed, size_t bytes) {
  if (mmpi_is_dense(data)) memcpy(mmpi_start_of(data), packed, bytes);
  else data->type->convert(data, (char *)packed, bytes, MMPI_UNPACK);
}

void mmpi_copy(const struct mmpi_data *target, const struct mmpi_data *source) {
  size_t bytes = mmpi_min(mmpi_size_of(source), mmpi_size_of(target));
  if (target->base == source->base && target->type == source->type) return;
  if (mmpi_is_dense(source)) {
    mmpi_unpack(target, mmpi_start_of(source), bytes);
  } else if (mmpi_is_dense(target)) {
    source->type->convert(source, mmpi_start_of(target), bytes, MMPI_PACK);
  } else {
    void *packed = mmpi_allocate(mmpi_size_of(source));
    mmpi_pack(source, packed);
    mmpi_unpack(target, packed, bytes);
    mmpi_free(packed);
  }
}
