/* The constructors of datatypes. */
#include "derived-types.h"

static void destroy_type(MPI_Datatype type) {
  struct mmpi_derived_type *derived = (struct mmpi_derived_type *)type;
  if (type->attributes) mmpi_attribute_deleter(type, &type->attributes);
  for (int i = 0; i < derived->type_count; i++) mmpi_release_type(derived->types[i]);
  if (derived->layout.type) mmpi_release_type(derived->layout.type);
  if (type->name_is_allocated) mmpi_free(type->name);
  type->magic = MMPI_FREED;
  mmpi_free(derived);
}

int mmpi_begin_type(const struct mmpi_recipe *recipe, struct mmpi_derived_type **made) {
  enum { RUNS = sizeof recipe->integers / sizeof *recipe->integers };
  int integer_count = 0;
  for (int run = 0; run < RUNS; run++) {
    MMPI_REQUIRE(recipe->integers[run].count >= 0, MPI_ERR_COUNT, "the count is %d", recipe->integers[run].count);
    integer_count += recipe->integers[run].count;
  }
  MMPI_REQUIRE(recipe->address_count >= 0, MPI_ERR_COUNT, "the count is %d", recipe->address_count);
  for (int i = 0; i < recipe->type_count; i++) MMPI_TRY(mmpi_check_type(recipe->types[i]));

  struct mmpi_derived_type *derived = *made =
      mmpi_allocate(sizeof *derived + integer_count * sizeof(int) + recipe->address_count * sizeof(MPI_Aint) +
                    recipe->type_count * sizeof(MPI_Datatype));
  *derived = (struct mmpi_derived_type){.type = {.magic = MMPI_UNCOMMITTED_TYPE,
                                                 .references = 1,
                                                 .layout = &derived->layout,
                                                 .name = "",
                                                 .destroy = destroy_type},
                                        .combiner = recipe->combiner,
                                        .address_count = recipe->address_count,
                                        .type_count = recipe->type_count,
                                        .integers = (int *)(derived + 1)};
  for (const struct mmpi_run *run = recipe->integers; run < recipe->integers + RUNS; run++) {
    for (int i = 0; i < run->count; i++) derived->integers[derived->integer_count++] = run->values[i];
  }
  derived->addresses = (MPI_Aint *)(derived->integers + integer_count);
  for (int i = 0; i < recipe->address_count; i++) derived->addresses[i] = recipe->addresses[i];
  derived->types = (MPI_Datatype *)(derived->addresses + recipe->address_count);
  for (int i = 0; i < recipe->type_count; i++) derived->types[i] = mmpi_retain_type(recipe->types[i]);
  return MPI_SUCCESS;
}

/* The least or greatest of some addresses. Those that were set on purpose beat all others. */
struct bound {
  MPI_Aint value;
  enum { NO_BOUND, NATURAL_BOUND, SET_BOUND } strength;
};

static void widen(struct bound *bound, int direction, MPI_Aint value, bool is_set) {
  unsigned strength = is_set ? SET_BOUND : NATURAL_BOUND;
  bool is_farther = direction > 0 ? value > bound->value : value < bound->value;
  if (strength > bound->strength || (strength == bound->strength && is_farther))
    *bound = (struct bound){value, strength};
}

/* What is known of a type from the blocks so far. */
struct survey {
  struct bound lb, ub, true_lb, true_ub;
  uint64_t size;
  bool has_gaps;
  int alignment;
  MPI_Datatype basic;
};

static void survey_block(struct survey *survey, struct mmpi_data block) {
  MPI_Datatype type = block.type;
  if (block.count == 0) return;
  MPI_Aint first = (MPI_Aint)block.base, to_last = (block.count - 1) * type->extent;
  MPI_Aint lowest = first + mmpi_min(to_last, 0), highest = first + mmpi_max(to_last, 0);
  if (type->size > 0 || type->lb_is_set) widen(&survey->lb, -1, lowest + type->lb, type->lb_is_set);
  if (type->size > 0 || type->ub_is_set) widen(&survey->ub, 1, highest + type->lb + type->extent, type->ub_is_set);
  if (type->size == 0) return;
  bool is_first = survey->size == 0;
  survey->has_gaps |= type->convert || (!is_first && first + type->true_lb != survey->true_ub.value);
  survey->basic = is_first || survey->basic == type->basic ? type->basic : NULL;
  survey->alignment = mmpi_max(survey->alignment, type->alignment);
  survey->size += (uint64_t)block.count * type->size;
  widen(&survey->true_lb, -1, lowest + type->true_lb, false);
  widen(&survey->true_ub, 1, highest + type->true_lb + type->true_extent, false);
}

static int survey_layout(struct survey *survey, const struct mmpi_layout *layout) {
  MMPI_REQUIRE(layout->blocks >= 0, MPI_ERR_COUNT, "the count is %d", layout->blocks);
  /* Evenly spaced blocks are known from the first two and the last. */
  bool is_even = !layout->lengths && !layout->indexes && !layout->offsets && layout->blocks > 3;
  for (int index = 0; index < (is_even ? 2 : layout->blocks); index++) {
    struct mmpi_data block = mmpi_layout_block(layout, NULL, index);
    MMPI_REQUIRE(block.count >= 0, MPI_ERR_COUNT, "the length of block %d is %d", index, block.count);
    survey_block(survey, block);
  }
  if (is_even) {
    struct survey first_two = *survey;
    survey_block(survey, mmpi_layout_block(layout, NULL, layout->blocks - 1));
    survey->has_gaps = first_two.has_gaps;
    survey->size = first_two.size / 2 * layout->blocks;
  }
  MMPI_REQUIRE(survey->size <= INT_MAX, MPI_ERR_COUNT, "the datatype would hold more than 2 GB");
  return MPI_SUCCESS;
}

static void set_extent(MPI_Datatype type, MPI_Aint lb, MPI_Aint extent) {
  type->lb = lb;
  type->extent = extent;
  if (extent != (MPI_Aint)type->size && type->size > 0) type->convert = mmpi_convert;
}

void mmpi_set_bounds(MPI_Datatype type, MPI_Aint lb, MPI_Aint extent) {
  type->lb_is_set = type->ub_is_set = true;
  set_extent(type, lb, extent);
}

int mmpi_finish_type(struct mmpi_derived_type *derived, struct mmpi_layout layout, MPI_Datatype *newtype) {
  MPI_Datatype type = &derived->type;
  derived->layout = layout;
  if (layout.type) mmpi_retain_type(layout.type);
  struct survey survey = {.alignment = 1};
  int error = survey_layout(&survey, &layout);
  if (error != MPI_SUCCESS) {
    destroy_type(type);
    return error;
  }
  type->size = survey.size;
  type->true_lb = survey.true_lb.value;
  type->true_extent = survey.true_ub.value - survey.true_lb.value;
  type->convert = survey.has_gaps ? mmpi_convert : NULL;
  type->basic = survey.basic;
  type->alignment = survey.alignment;
  type->lb_is_set = survey.lb.strength == SET_BOUND;
  type->ub_is_set = survey.ub.strength == SET_BOUND;
  if (survey.lb.strength == NO_BOUND) survey.lb.value = survey.ub.value;
  MPI_Aint extent = survey.ub.strength == NO_BOUND ? 0 : survey.ub.value - survey.lb.value;
  if (derived->combiner == MPI_COMBINER_STRUCT && !type->ub_is_set) extent += -extent & (survey.alignment - 1);
  set_extent(type, survey.lb.value, extent);
  *newtype = type;
  return MPI_SUCCESS;
}

/* Starts a type whose blocks are all of `oldtype`. */
static int begin_from(MPI_Datatype oldtype, struct mmpi_recipe recipe, struct mmpi_derived_type **derived) {
  recipe.type_count = 1;
  recipe.types = &oldtype;
  return mmpi_begin_type(&recipe, derived);
}

static int make_run(struct mmpi_recipe recipe, int count, MPI_Datatype oldtype, MPI_Datatype *newtype) {
  struct mmpi_derived_type *derived;
  MMPI_TRY(begin_from(oldtype, recipe, &derived));
  return mmpi_finish_type(derived, (struct mmpi_layout){.blocks = 1, .length = count, .type = oldtype}, newtype);
}

int MPI_Type_contiguous(int count, MPI_Datatype oldtype, MPI_Datatype *newtype) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return make_run((struct mmpi_recipe){.combiner = MPI_COMBINER_CONTIGUOUS, .integers = {{1, &count}}}, count, oldtype,
                  newtype);
}

int MPI_Type_dup(MPI_Datatype oldtype, MPI_Datatype *newtype) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(make_run((struct mmpi_recipe){.combiner = MPI_COMBINER_DUP}, 1, oldtype, newtype));
  (*newtype)->magic = oldtype->magic;
  return mmpi_copy_attributes(oldtype, oldtype->attributes, &(*newtype)->attributes);
}

int MPI_Type_create_resized(MPI_Datatype oldtype, MPI_Aint lb, MPI_Aint extent, MPI_Datatype *newtype) {
  MMPI_ENTER(MPI_COMM_WORLD);
  struct mmpi_recipe recipe = {
      .combiner = MPI_COMBINER_RESIZED, .address_count = 2, .addresses = (MPI_Aint[]){lb, extent}};
  MMPI_TRY(make_run(recipe, 1, oldtype, newtype));
  mmpi_set_bounds(*newtype, lb, extent);
  return MPI_SUCCESS;
}

int MPI_Type_vector(int count, int blocklength, int stride, MPI_Datatype oldtype, MPI_Datatype *newtype) {
  MMPI_ENTER(MPI_COMM_WORLD);
  struct mmpi_recipe recipe = {.combiner = MPI_COMBINER_VECTOR, .integers = {{3, (int[]){count, blocklength, stride}}}};
  struct mmpi_derived_type *derived;
  MMPI_TRY(begin_from(oldtype, recipe, &derived));
  struct mmpi_layout layout = {
      .blocks = count, .length = blocklength, .type = oldtype, .stride = stride * oldtype->extent};
  return mmpi_finish_type(derived, layout, newtype);
}

int mmpi_make_hvector(int count, int blocklength, MPI_Aint stride, MPI_Datatype oldtype, MPI_Datatype *newtype) {
  struct mmpi_recipe recipe = {
      MPI_COMBINER_HVECTOR, {{1, &count}, {1, &blocklength}}, .address_count = 1, .addresses = &stride};
  struct mmpi_derived_type *derived;
  MMPI_TRY(begin_from(oldtype, recipe, &derived));
  struct mmpi_layout layout = {.blocks = count, .length = blocklength, .type = oldtype, .stride = stride};
  return mmpi_finish_type(derived, layout, newtype);
}

int MPI_Type_create_hvector(int count, int blocklength, MPI_Aint stride, MPI_Datatype oldtype, MPI_Datatype *newtype) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return mmpi_make_hvector(count, blocklength, stride, oldtype, newtype);
}

/* The four indexed constructors: one block length or one for each block, and places in extents or else in bytes. */
static int make_indexed(int combiner, int count, const int lengths[], const int indexes[], const MPI_Aint offsets[],
                        MPI_Datatype oldtype, MPI_Datatype *newtype) {
  bool has_one_length = combiner == MPI_COMBINER_INDEXED_BLOCK || combiner == MPI_COMBINER_HINDEXED_BLOCK;
  bool is_in_bytes = combiner == MPI_COMBINER_HINDEXED || combiner == MPI_COMBINER_HINDEXED_BLOCK;
  int length_count = has_one_length ? 1 : count;
  struct mmpi_recipe recipe = {combiner,
                               {{1, &count}, {length_count, lengths}, {is_in_bytes ? 0 : count, indexes}},
                               .address_count = is_in_bytes ? count : 0,
                               .addresses = offsets};
  struct mmpi_derived_type *derived;
  MMPI_TRY(begin_from(oldtype, recipe, &derived));
  struct mmpi_layout layout = {.blocks = count, .type = oldtype, .stride = oldtype->extent};
  if (has_one_length) layout.length = lengths[0];
  else layout.lengths = derived->integers + 1;
  if (is_in_bytes) layout.offsets = derived->addresses;
  else layout.indexes = derived->integers + 1 + length_count;
  return mmpi_finish_type(derived, layout, newtype);
}

int MPI_Type_indexed(int count, const int blocklengths[], const int displacements[], MPI_Datatype oldtype,
                     MPI_Datatype *newtype) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return make_indexed(MPI_COMBINER_INDEXED, count, blocklengths, displacements, NULL, oldtype, newtype);
}

int MPI_Type_create_hindexed(int count, const int blocklengths[], const MPI_Aint displacements[], MPI_Datatype oldtype,
                             MPI_Datatype *newtype) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return make_indexed(MPI_COMBINER_HINDEXED, count, blocklengths, NULL, displacements, oldtype, newtype);
}

int MPI_Type_create_indexed_block(int count, int blocklength, const int displacements[], MPI_Datatype oldtype,
                                  MPI_Datatype *newtype) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return make_indexed(MPI_COMBINER_INDEXED_BLOCK, count, &blocklength, displacements, NULL, oldtype, newtype);
}

int MPI_Type_create_hindexed_block(int count, int blocklength, const MPI_Aint displacements[], MPI_Datatype oldtype,
                                   MPI_Datatype *newtype) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return make_indexed(MPI_COMBINER_HINDEXED_BLOCK, count, &blocklength, NULL, displacements, oldtype, newtype);
}

int mmpi_make_struct(int count, const int blocklengths[], const MPI_Aint displacements[], const MPI_Datatype types[],
                     MPI_Datatype *newtype) {
  struct mmpi_recipe recipe = {
      MPI_COMBINER_STRUCT, {{1, &count}, {count, blocklengths}}, count, displacements, count, types};
  struct mmpi_derived_type *derived;
  MMPI_TRY(mmpi_begin_type(&recipe, &derived));
  struct mmpi_layout layout = {
      .blocks = count, .lengths = derived->integers + 1, .types = derived->types, .offsets = derived->addresses};
  return mmpi_finish_type(derived, layout, newtype);
}

int MPI_Type_create_struct(int count, const int blocklengths[], const MPI_Aint displacements[],
                           const MPI_Datatype types[], MPI_Datatype *newtype) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return mmpi_make_struct(count, blocklengths, displacements, types, newtype);
}

int MPI_Type_commit(MPI_Datatype *datatype) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(mmpi_check_type(*datatype));
  (*datatype)->magic = MMPI_TYPE;
  return MPI_SUCCESS;
}

int MPI_Type_free(MPI_Datatype *datatype) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MPI_Datatype type = *datatype;
  MMPI_TRY(mmpi_check_type(type));
  MMPI_REQUIRE(type->destroy, MPI_ERR_TYPE, "%s is predefined, and cannot be freed", type->name);
  mmpi_release_type(type);
  *datatype = MPI_DATATYPE_NULL;
  return MPI_SUCCESS;
}

MMPI_OLD_NAME(MPI_Type_hvector, MPI_Type_create_hvector);
MMPI_OLD_NAME(MPI_Type_hindexed, MPI_Type_create_hindexed);
MMPI_OLD_NAME(MPI_Type_struct, MPI_Type_create_struct);
