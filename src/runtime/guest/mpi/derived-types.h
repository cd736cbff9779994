/* Datatypes that a program builds. */
#ifndef MMPI_DERIVED_TYPES_H
#define MMPI_DERIVED_TYPES_H

#include "datatype.h"

/* A constructor's arguments, in the order in which MPI_Type_get_contents gives them back. */
struct mmpi_recipe {
  int combiner;
  struct mmpi_run {
    int count;
    const int *values;
  } integers[6];
  int address_count;
  const MPI_Aint *addresses;
  int type_count;
  const MPI_Datatype *types;
};

/* The arrays follow it in the same allocation, and the layout points into them. */
struct mmpi_derived_type {
  struct mmpi_type type;
  struct mmpi_layout layout;
  int combiner;
  int integer_count, address_count, type_count;
  int *integers;
  MPI_Aint *addresses;
  MPI_Datatype *types;
};

/* A type that remembers its recipe and has no blocks yet. */
int mmpi_begin_type(const struct mmpi_recipe *recipe, struct mmpi_derived_type **derived);

/* Gives it its blocks, and works out its size and bounds. */
int mmpi_finish_type(struct mmpi_derived_type *derived, struct mmpi_layout layout, MPI_Datatype *newtype);

void mmpi_set_bounds(MPI_Datatype type, MPI_Aint lb, MPI_Aint extent);

int mmpi_make_hvector(int count, int blocklength, MPI_Aint stride, MPI_Datatype oldtype, MPI_Datatype *newtype);
int mmpi_make_struct(int count, const int blocklengths[], const MPI_Aint displacements[], const MPI_Datatype types[],
                     MPI_Datatype *newtype);

#endif
