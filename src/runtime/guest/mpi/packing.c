/* Walking over the items of a type that has gaps, and MPI_Pack. */
#include "comm.h"
#include "datatype.h"
#include <string.h>

static void walk_item(struct mmpi_walk *walk, char *base, const struct mmpi_layout *layout) {
  bool is_plain_vector = !layout->types && !layout->lengths && !layout->indexes && !layout->offsets;
  if (is_plain_vector && !layout->type->convert) {
    size_t bytes = layout->length * layout->type->size;
    char *address = base + layout->type->true_lb;
    for (int left = bytes > 0 ? layout->blocks : 0; left > 0; left--, address += layout->stride) {
      walk->visit(walk, address, bytes);
    }
    return;
  }
  for (int index = 0; index < layout->blocks; index++) {
    struct mmpi_data block = mmpi_layout_block(layout, base, index);
    mmpi_walk(walk, block.base, block.count, block.type);
  }
}

void mmpi_walk(struct mmpi_walk *walk, char *base, int count, MPI_Datatype type) {
  if (count == 0 || type->size == 0) return;
  if (!type->convert || (walk->keeps_basic_types_whole && type->basic == type)) {
    walk->visit(walk, base + type->true_lb, count * type->size);
    return;
  }
  for (; count > 0; count--, base += type->extent) walk_item(walk, base, type->layout);
}

struct conversion {
  struct mmpi_walk walk;
  char *packed;
  size_t bytes_left;
};

/* The runs of a column are one int or one double each, which memcpy would spend most of its time starting on. */
static inline void copy_run(char *target, const char *source, size_t bytes) {
  typedef uint32_t __attribute__((may_alias)) word;
  if ((((uintptr_t)target | (uintptr_t)source) % sizeof(word)) != 0 || (bytes != 4 && bytes != 8)) {
    memcpy(target, source, bytes);
    return;
  }
  ((word *)target)[0] = ((const word *)source)[0];
  if (bytes == 8) ((word *)target)[1] = ((const word *)source)[1];
}

/* Cuts `bytes` down to what is left, and returns their place in the packed form. */
static inline char *advance(struct mmpi_walk *walk, size_t *bytes) {
  struct conversion *conversion = (struct conversion *)walk;
  char *packed = conversion->packed;
  if (*bytes > conversion->bytes_left) *bytes = conversion->bytes_left;
  conversion->packed += *bytes;
  conversion->bytes_left -= *bytes;
  return packed;
}

static void pack_run(struct mmpi_walk *walk, char *address, size_t bytes) {
  char *packed = advance(walk, &bytes);
  copy_run(packed, address, bytes);
}

static void unpack_run(struct mmpi_walk *walk, char *address, size_t bytes) {
  char *packed = advance(walk, &bytes);
  copy_run(address, packed, bytes);
}

void mmpi_convert(const struct mmpi_data *data, char *packed, size_t bytes, enum mmpi_direction direction) {
  if (bytes == 0) return;
  struct conversion conversion = {{direction == MMPI_PACK ? pack_run : unpack_run, false}, packed, bytes};
  int items_touched = (bytes + data->type->size - 1) / data->type->size;
  mmpi_walk(&conversion.walk, data->base, items_touched, data->type);
}

static int check_packing(const struct mmpi_data *data, int size, int position, MPI_Comm comm) {
  MMPI_TRY(mmpi_check_comm(comm));
  MMPI_TRY(mmpi_check_data(data));
  MMPI_REQUIRE(position >= 0 && position <= size && mmpi_size_of(data) <= (size_t)(size - position), MPI_ERR_TRUNCATE,
               "%u bytes from position %d go past the end of a packed buffer of %d", mmpi_size_of(data), position,
               size);
  return MPI_SUCCESS;
}

int MPI_Pack(const void *inbuf, int incount, MPI_Datatype datatype, void *outbuf, int outsize, int *position,
             MPI_Comm comm) {
  MMPI_ENTER(comm);
  struct mmpi_data data = {(char *)inbuf, incount, datatype};
  MMPI_TRY(check_packing(&data, outsize, *position, comm));
  mmpi_pack(&data, (char *)outbuf + *position);
  *position += mmpi_size_of(&data);
  return MPI_SUCCESS;
}

int MPI_Unpack(const void *inbuf, int insize, int *position, void *outbuf, int outcount, MPI_Datatype datatype,
               MPI_Comm comm) {
  MMPI_ENTER(comm);
  struct mmpi_data data = {outbuf, outcount, datatype};
  MMPI_TRY(check_packing(&data, insize, *position, comm));
  mmpi_unpack(&data, (const char *)inbuf + *position, mmpi_size_of(&data));
  *position += mmpi_size_of(&data);
  return MPI_SUCCESS;
}

int MPI_Pack_size(int incount, MPI_Datatype datatype, MPI_Comm comm, int *size) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_comm(comm));
  MMPI_TRY(mmpi_check_type(datatype));
  MMPI_REQUIRE(incount >= 0, MPI_ERR_COUNT, "the count is %d", incount);
  uint64_t bytes = (uint64_t)incount * datatype->size;
  *size = bytes <= INT_MAX ? (int)bytes : MPI_UNDEFINED;
  return MPI_SUCCESS;
}
