/* What --check adds, besides making standard sends synchronous. */
#ifndef MMPI_CHECK_H
#define MMPI_CHECK_H

#include "internal.h"

enum { MMPI_NOT_COMPARED = -1 };

/* Ends the run unless the next lower rank has made the same collective call, with the same arguments. `op` may be
 * null, and the other two MMPI_NOT_COMPARED. */
void mmpi_check_collective(MPI_Comm comm, int root, MPI_Op op, int bytes);

/* Warns of unfinished requests and unreceived messages. */
void mmpi_check_finalize(void);

#endif
