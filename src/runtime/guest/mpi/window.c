/* Making, freeing and asking about windows. */
#include "window.h"
#include "collective.h"
#include <stdlib.h>
#include <string.h>

static int create(struct mmpi_region own, int flavor, MPI_Comm comm, MPI_Win *made) {
  MMPI_TRY(mmpi_check_intracomm(comm));
  MMPI_REQUIRE(own.bytes >= 0, MPI_ERR_SIZE, "the size is %ld", own.bytes);
  MMPI_REQUIRE(own.unit > 0, MPI_ERR_DISP, "the displacement unit is %d", own.unit);
  MPI_Comm private;
  MMPI_TRY(mmpi_create_comm(comm, mmpi_retain_group(comm->group), &private));
  mmpi_set_errhandler(private, MPI_ERRORS_ARE_FATAL);
  int size = comm->group->size;
  MPI_Win win = *made = private->served = memset(mmpi_allocate(sizeof *win), 0, sizeof *win);
  win->magic = MMPI_WIN;
  win->comm = private;
  win->flavor = flavor;
  win->lock_states = memset(mmpi_allocate(size), MMPI_UNLOCKED, size);
  win->regions = mmpi_allocate(size * sizeof *win->regions);
  win->regions[comm->rank] = own;
  mmpi_open_window_service(win);
  mmpi_allgather(private, win->regions, sizeof *win->regions);
  return MPI_SUCCESS;
}

int MPI_Win_create(void *base, MPI_Aint size, int disp_unit, MPI_Info info, MPI_Comm comm, MPI_Win *win) {
  MMPI_ENTER(comm);
  (void)info;
  return create((struct mmpi_region){base, size, disp_unit}, MPI_WIN_FLAVOR_CREATE, comm, win);
}

int MPI_Win_create_dynamic(MPI_Info info, MPI_Comm comm, MPI_Win *win) {
  MMPI_ENTER(comm);
  (void)info;
  return create((struct mmpi_region){MPI_BOTTOM, 0, 1}, MPI_WIN_FLAVOR_DYNAMIC, comm, win);
}

static int allocate(MPI_Aint size, int disp_unit, int flavor, MPI_Comm comm, void *baseptr, MPI_Win *win) {
  void *base = size > 0 ? malloc(size) : NULL;
  MMPI_REQUIRE(base || size <= 0, MPI_ERR_NO_MEM, "node memory has no room for %ld bytes; raise memory.bytes", size);
  int error = create((struct mmpi_region){base, size, disp_unit}, flavor, comm, win);
  if (error == MPI_SUCCESS) *(void **)baseptr = base;
  else free(base);
  return error;
}

int MPI_Win_allocate(MPI_Aint size, int disp_unit, MPI_Info info, MPI_Comm comm, void *baseptr, MPI_Win *win) {
  MMPI_ENTER(comm);
  (void)info;
  return allocate(size, disp_unit, MPI_WIN_FLAVOR_ALLOCATE, comm, baseptr, win);
}

int MPI_Win_allocate_shared(MPI_Aint size, int disp_unit, MPI_Info info, MPI_Comm comm, void *baseptr, MPI_Win *win) {
  MMPI_ENTER(comm);
  (void)info;
  MMPI_TRY(mmpi_check_comm(comm));
  MMPI_REQUIRE(comm->group->size == 1, MPI_ERR_RMA_SHARED,
               "ranks share no memory on this chip; use a communicator from MPI_Comm_split_type");
  return allocate(size, disp_unit, MPI_WIN_FLAVOR_SHARED, comm, baseptr, win);
}

int MPI_Win_shared_query(MPI_Win win, int rank, MPI_Aint *size, int *disp_unit, void *baseptr) {
  MMPI_ENTER(mmpi_comm_of(win));
  MMPI_TRY(mmpi_check_target(win, rank));
  MMPI_REQUIRE(win->flavor == MPI_WIN_FLAVOR_SHARED, MPI_ERR_RMA_FLAVOR, "the window is not a shared one");
  *size = win->regions->bytes;
  *disp_unit = win->regions->unit;
  *(void **)baseptr = win->regions->base;
  return MPI_SUCCESS;
}

int mmpi_check_target(MPI_Win win, int rank) {
  MMPI_TRY(mmpi_check_win(win));
  int size = win->comm->group->size;
  MMPI_REQUIRE((rank >= 0 && rank < size) || rank == MPI_PROC_NULL, MPI_ERR_RANK,
               "there is no rank %d in a window of %d", rank, size);
  return MPI_SUCCESS;
}

/* DMA reaches all of node memory, so there is nothing to register. */
static int check_dynamic(MPI_Win win) {
  MMPI_TRY(mmpi_check_win(win));
  MMPI_REQUIRE(win->flavor == MPI_WIN_FLAVOR_DYNAMIC, MPI_ERR_RMA_FLAVOR, "the window is not a dynamic one");
  return MPI_SUCCESS;
}

int MPI_Win_attach(MPI_Win win, void *base, MPI_Aint size) {
  MMPI_ENTER(mmpi_comm_of(win));
  (void)base;
  MMPI_REQUIRE(size >= 0, MPI_ERR_SIZE, "the size is %ld", size);
  return check_dynamic(win);
}

int MPI_Win_detach(MPI_Win win, const void *base) {
  MMPI_ENTER(mmpi_comm_of(win));
  (void)base;
  return check_dynamic(win);
}

int MPI_Win_free(MPI_Win *win) {
  MMPI_ENTER(mmpi_comm_of(*win));
  MPI_Win freed = *win;
  MMPI_TRY(mmpi_check_win(freed));
  MMPI_REQUIRE(freed->locks == 0 && !freed->access_group && !freed->is_exposed, MPI_ERR_RMA_SYNC,
               "an epoch is still open");
  MPI_Comm comm = freed->comm;
  MMPI_TRY(mmpi_delete_attributes(freed, &comm->attributes));
  mmpi_synchronize_window(freed);
  mmpi_close_window_service(freed);
  if (freed->flavor == MPI_WIN_FLAVOR_ALLOCATE || freed->flavor == MPI_WIN_FLAVOR_SHARED)
    free(freed->regions[comm->rank].base);
  mmpi_free(freed->regions);
  mmpi_free(freed->lock_states);
  freed->magic = MMPI_FREED;
  mmpi_free(freed);
  mmpi_release_comm(comm);
  *win = MPI_WIN_NULL;
  return MPI_SUCCESS;
}

int MPI_Win_get_group(MPI_Win win, MPI_Group *group) {
  MMPI_ENTER(mmpi_comm_of(win));
  MMPI_TRY(mmpi_check_win(win));
  *group = mmpi_retain_group(win->comm->group);
  return MPI_SUCCESS;
}

int MPI_Win_set_name(MPI_Win win, const char *win_name) {
  MMPI_ENTER(mmpi_comm_of(win));
  MMPI_TRY(mmpi_check_win(win));
  mmpi_set_name(&win->comm->name, win_name);
  return MPI_SUCCESS;
}

int MPI_Win_get_name(MPI_Win win, char *win_name, int *resultlen) {
  MMPI_ENTER(mmpi_comm_of(win));
  MMPI_TRY(mmpi_check_win(win));
  *resultlen = mmpi_copy_text(win_name, win->comm->name ? win->comm->name : "", MPI_MAX_OBJECT_NAME);
  return MPI_SUCCESS;
}

int MPI_Win_create_errhandler(MPI_Win_errhandler_function *function, MPI_Errhandler *errhandler) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return mmpi_create_errhandler((MPI_Comm_errhandler_function *)function, errhandler);
}

int MPI_Win_set_errhandler(MPI_Win win, MPI_Errhandler errhandler) {
  MMPI_ENTER(mmpi_comm_of(win));
  MMPI_TRY(mmpi_check_win(win));
  return mmpi_set_errhandler(win->comm, errhandler);
}

int MPI_Win_get_errhandler(MPI_Win win, MPI_Errhandler *errhandler) {
  MMPI_ENTER(mmpi_comm_of(win));
  MMPI_TRY(mmpi_check_win(win));
  return mmpi_get_errhandler(win->comm, errhandler);
}

int MPI_Win_call_errhandler(MPI_Win win, int errorcode) {
  MMPI_ENTER(mmpi_comm_of(win));
  MMPI_TRY(mmpi_check_win(win));
  mmpi_error(errorcode, "the program raised error %d", errorcode);
  return MPI_SUCCESS;
}
