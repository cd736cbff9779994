/* What a program can ask about a datatype, and about the size of a message. */
#include "comm.h"
#include "derived-types.h"

int MPI_Type_size(MPI_Datatype datatype, int *size) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(mmpi_check_type(datatype));
  *size = datatype->size;
  return MPI_SUCCESS;
}

int MPI_Type_size_x(MPI_Datatype datatype, MPI_Count *size) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(mmpi_check_type(datatype));
  *size = datatype->size;
  return MPI_SUCCESS;
}

int MPI_Type_get_extent(MPI_Datatype datatype, MPI_Aint *lb, MPI_Aint *extent) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(mmpi_check_type(datatype));
  *lb = datatype->lb;
  *extent = datatype->extent;
  return MPI_SUCCESS;
}

int MPI_Type_get_extent_x(MPI_Datatype datatype, MPI_Count *lb, MPI_Count *extent) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(mmpi_check_type(datatype));
  *lb = datatype->lb;
  *extent = datatype->extent;
  return MPI_SUCCESS;
}

int MPI_Type_get_true_extent(MPI_Datatype datatype, MPI_Aint *true_lb, MPI_Aint *true_extent) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(mmpi_check_type(datatype));
  *true_lb = datatype->true_lb;
  *true_extent = datatype->true_extent;
  return MPI_SUCCESS;
}

int MPI_Type_get_true_extent_x(MPI_Datatype datatype, MPI_Count *true_lb, MPI_Count *true_extent) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(mmpi_check_type(datatype));
  *true_lb = datatype->true_lb;
  *true_extent = datatype->true_extent;
  return MPI_SUCCESS;
}

int MPI_Type_extent(MPI_Datatype datatype, MPI_Aint *extent) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(mmpi_check_type(datatype));
  *extent = datatype->extent;
  return MPI_SUCCESS;
}

int MPI_Type_lb(MPI_Datatype datatype, MPI_Aint *displacement) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(mmpi_check_type(datatype));
  *displacement = datatype->lb;
  return MPI_SUCCESS;
}

int MPI_Type_ub(MPI_Datatype datatype, MPI_Aint *displacement) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(mmpi_check_type(datatype));
  *displacement = datatype->lb + datatype->extent;
  return MPI_SUCCESS;
}

int MPI_Type_get_name(MPI_Datatype datatype, char *type_name, int *resultlen) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(mmpi_check_type(datatype));
  *resultlen = mmpi_copy_text(type_name, datatype->name, MPI_MAX_OBJECT_NAME);
  return MPI_SUCCESS;
}

int MPI_Type_set_name(MPI_Datatype datatype, const char *type_name) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(mmpi_check_type(datatype));
  if (!datatype->name_is_allocated) datatype->name = NULL;
  datatype->name_is_allocated = true;
  mmpi_set_name(&datatype->name, type_name);
  return MPI_SUCCESS;
}

int MPI_Type_get_envelope(MPI_Datatype datatype, int *num_integers, int *num_addresses, int *num_datatypes,
                          int *combiner) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(mmpi_check_type(datatype));
  static const struct mmpi_derived_type predefined = {.combiner = MPI_COMBINER_NAMED};
  const struct mmpi_derived_type *derived = datatype->destroy ? (struct mmpi_derived_type *)datatype : &predefined;
  *num_integers = derived->integer_count;
  *num_addresses = derived->address_count;
  *num_datatypes = derived->type_count;
  *combiner = derived->combiner;
  return MPI_SUCCESS;
}

int MPI_Type_get_contents(MPI_Datatype datatype, int max_integers, int max_addresses, int max_datatypes, int integers[],
                          MPI_Aint addresses[], MPI_Datatype datatypes[]) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(mmpi_check_type(datatype));
  MMPI_REQUIRE(datatype->destroy, MPI_ERR_TYPE, "%s is predefined, and has no contents", datatype->name);
  const struct mmpi_derived_type *derived = (struct mmpi_derived_type *)datatype;
  MMPI_REQUIRE(max_integers >= derived->integer_count && max_addresses >= derived->address_count &&
                   max_datatypes >= derived->type_count,
               MPI_ERR_ARG, "the arrays are shorter than MPI_Type_get_envelope asks for");
  for (int i = 0; i < derived->integer_count; i++) integers[i] = derived->integers[i];
  for (int i = 0; i < derived->address_count; i++) addresses[i] = derived->addresses[i];
  for (int i = 0; i < derived->type_count; i++) datatypes[i] = mmpi_retain_type(derived->types[i]);
  return MPI_SUCCESS;
}

int MPI_Get_address(const void *location, MPI_Aint *address) {
  MMPI_ENTER(MPI_COMM_WORLD);
  *address = (MPI_Aint)location;
  return MPI_SUCCESS;
}

MPI_Aint MPI_Aint_add(MPI_Aint base, MPI_Aint disp) { return base + disp; }

MPI_Aint MPI_Aint_diff(MPI_Aint addr1, MPI_Aint addr2) { return addr1 - addr2; }

static int check_status(const MPI_Status *status, MPI_Datatype datatype) {
  MMPI_REQUIRE(status != MPI_STATUS_IGNORE, MPI_ERR_ARG, "the status is MPI_STATUS_IGNORE");
  return mmpi_check_type(datatype);
}

int MPI_Get_count(const MPI_Status *status, MPI_Datatype datatype, int *count) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_status(status, datatype));
  size_t bytes = status->mmpi_bytes;
  *count = bytes == 0                                      ? 0
           : datatype->size == 0 || bytes % datatype->size ? MPI_UNDEFINED
                                                           : (int)(bytes / datatype->size);
  return MPI_SUCCESS;
}

/* Counts the elements of up to `count` items that fit in `*bytes`, and takes their size from it. */
static size_t take_elements(MPI_Datatype type, size_t count, size_t *bytes, bool *ran_out) {
  if (type->size == 0 || count == 0) return 0;
  size_t whole = mmpi_min(count, *bytes / type->size), elements = whole;
  *bytes -= whole * type->size;
  if (type->layout) {
    size_t each = 0, in_part = 0, one_item = type->size;
    bool never = false;
    for (int index = 0; index < type->layout->blocks; index++) {
      struct mmpi_data block = mmpi_layout_block(type->layout, NULL, index);
      if (whole > 0) each += take_elements(block.type, block.count, &one_item, &never);
      if (whole < count && !*ran_out) in_part += take_elements(block.type, block.count, bytes, ran_out);
    }
    elements = whole * each + in_part;
  }
  *ran_out |= whole < count;
  return elements;
}

static int count_elements(const MPI_Status *status, MPI_Datatype datatype) {
  size_t bytes = status->mmpi_bytes;
  bool ran_out = false;
  int elements = take_elements(datatype, INT_MAX, &bytes, &ran_out);
  return bytes > 0 ? MPI_UNDEFINED : elements;
}

int MPI_Get_elements(const MPI_Status *status, MPI_Datatype datatype, int *count) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_status(status, datatype));
  *count = count_elements(status, datatype);
  return MPI_SUCCESS;
}

int MPI_Get_elements_x(const MPI_Status *status, MPI_Datatype datatype, MPI_Count *count) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_status(status, datatype));
  *count = count_elements(status, datatype);
  return MPI_SUCCESS;
}

MMPI_OLD_NAME(MPI_Address, MPI_Get_address);
