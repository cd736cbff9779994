/* MPI's files, which are the C library's: all ranks see one file system. */
#ifndef MMPI_FILE_H
#define MMPI_FILE_H

#include "comm.h"
#include "datatype.h"

struct mmpi_file {
  enum mmpi_magic magic;
  MPI_Comm comm; /* also holds the error handler */
  int descriptor;
  int mode;
  char *name;

  /* The view. Positions count its elements. */
  MPI_Aint displacement;
  MPI_Datatype etype, filetype;
  MPI_Offset position, shared_position;
};

/* Where the errors of a call on this handle go, which may be MPI_FILE_NULL. */
MPI_Comm mmpi_comm_of_file(MPI_File file);
int mmpi_check_file(MPI_File file);

/* Raises the error that the last system call on `what` left in errno. */
int mmpi_raise_errno(const char *what);

#endif
