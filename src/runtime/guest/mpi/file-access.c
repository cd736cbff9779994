/* Reading and writing files through their views. Each rank makes its own system calls, in the collective forms too. */
#include "collective.h"
#include "file.h"
#include <unistd.h>

enum direction { READ, WRITE };

/* A walk over the view's tiles, whose addresses are places in the file. */
struct access {
  struct mmpi_walk walk;
  int descriptor;
  enum direction direction;
  size_t to_skip, left;
  char *packed;
  bool has_failed;
};

static void access_run(struct mmpi_walk *walk, char *place, size_t bytes) {
  struct access *access = (struct access *)walk;
  size_t skipped = mmpi_min(access->to_skip, bytes), wanted = mmpi_min(bytes - skipped, access->left);
  access->to_skip -= skipped;
  if (wanted == 0) return;
  off_t offset = (off_t)place + skipped;
  ssize_t moved = access->direction == READ ? pread(access->descriptor, access->packed, wanted, offset)
                                            : pwrite(access->descriptor, access->packed, wanted, offset);
  access->has_failed |= moved < 0;
  access->packed += mmpi_max(moved, 0);
  access->left = (size_t)moved == wanted ? access->left - wanted : 0;
}

static int check_access(MPI_File file, const struct mmpi_data *data) {
  MMPI_TRY(mmpi_check_file(file));
  MMPI_TRY(mmpi_check_data(data));
  MMPI_REQUIRE(mmpi_size_of(data) % file->etype->size == 0, MPI_ERR_TYPE,
               "the data is not a whole number of the view's elements");
  return MPI_SUCCESS;
}

/* Without an offset, it uses this rank's position and moves it on. */
static int access_file(MPI_File file, enum direction direction, const MPI_Offset *offset, struct mmpi_data data,
                       MPI_Status *status) {
  MMPI_TRY(check_access(file, &data));
  MMPI_REQUIRE(!(file->mode & (direction == READ ? MPI_MODE_WRONLY : MPI_MODE_RDONLY)), MPI_ERR_ACCESS,
               "the file's mode does not allow this");
  size_t bytes = mmpi_size_of(&data), tile_bytes = file->filetype->size;
  MPI_Offset start = (offset ? *offset : file->position) * file->etype->size;
  MMPI_REQUIRE(start >= 0 && start <= INT_MAX - bytes, MPI_ERR_ARG, "the offset is negative, or past 2 GB");
  MMPI_REQUIRE(bytes == 0 || tile_bytes > 0, MPI_ERR_ARG, "the view is empty");
  char *packed = mmpi_is_dense(&data) ? mmpi_start_of(&data) : mmpi_allocate(bytes);
  if (direction == WRITE && !mmpi_is_dense(&data)) mmpi_pack(&data, packed);
  struct access access = {{access_run, false}, file->descriptor, direction, .left = bytes, .packed = packed};
  if (bytes > 0) {
    access.to_skip = (size_t)start % tile_bytes;
    char *first_tile = (char *)file->displacement + (size_t)start / tile_bytes * file->filetype->extent;
    mmpi_walk(&access.walk, first_tile, (access.to_skip + bytes + tile_bytes - 1) / tile_bytes, file->filetype);
  }
  size_t moved = access.packed - packed;
  if (!mmpi_is_dense(&data)) {
    if (direction == READ) mmpi_unpack(&data, packed, moved);
    mmpi_free(packed);
  }
  if (!offset) file->position += moved / file->etype->size;
  if (status != MPI_STATUS_IGNORE) *status = (MPI_Status){.mmpi_bytes = moved};
  return access.has_failed ? mmpi_raise_errno("the file") : MPI_SUCCESS;
}

/* The access is over before the request is given. */
static int start_access(MPI_File file, enum direction direction, const MPI_Offset *offset, struct mmpi_data data,
                        MPI_Request *request) {
  MPI_Status status;
  MMPI_TRY(access_file(file, direction, offset, data, &status));
  *request = mmpi_hold_other_work(file->comm);
  (*request)->sent_bytes = status.mmpi_bytes;
  mmpi_complete(*request);
  return MPI_SUCCESS;
}

static int access_in_order(MPI_File file, enum direction direction, struct mmpi_data data, MPI_Status *status) {
  MMPI_TRY(check_access(file, &data));
  MPI_Comm comm = file->comm;
  size_t *lengths = mmpi_allocate(comm->group->size * sizeof *lengths);
  lengths[comm->rank] = mmpi_size_of(&data) / file->etype->size;
  mmpi_allgather(comm, lengths, sizeof *lengths);
  MPI_Offset offset = 0;
  for (int rank = 0; rank < comm->group->size; file->shared_position += lengths[rank++]) {
    if (rank == comm->rank) offset = file->shared_position;
  }
  mmpi_free(lengths);
  return access_file(file, direction, &offset, data, status);
}

int MPI_File_read(MPI_File fh, void *buf, int count, MPI_Datatype datatype, MPI_Status *status) {
  MMPI_ENTER(mmpi_comm_of_file(fh));
  return access_file(fh, READ, NULL, mmpi_items(buf, count, datatype), status);
}

int MPI_File_read_all(MPI_File fh, void *buf, int count, MPI_Datatype datatype, MPI_Status *status) {
  MMPI_ENTER(mmpi_comm_of_file(fh));
  return access_file(fh, READ, NULL, mmpi_items(buf, count, datatype), status);
}

int MPI_File_read_at(MPI_File fh, MPI_Offset offset, void *buf, int count, MPI_Datatype datatype, MPI_Status *status) {
  MMPI_ENTER(mmpi_comm_of_file(fh));
  return access_file(fh, READ, &offset, mmpi_items(buf, count, datatype), status);
}

int MPI_File_read_at_all(MPI_File fh, MPI_Offset offset, void *buf, int count, MPI_Datatype datatype,
                         MPI_Status *status) {
  MMPI_ENTER(mmpi_comm_of_file(fh));
  return access_file(fh, READ, &offset, mmpi_items(buf, count, datatype), status);
}

int MPI_File_iread(MPI_File fh, void *buf, int count, MPI_Datatype datatype, MPI_Request *request) {
  MMPI_ENTER(mmpi_comm_of_file(fh));
  return start_access(fh, READ, NULL, mmpi_items(buf, count, datatype), request);
}

int MPI_File_iread_at(MPI_File fh, MPI_Offset offset, void *buf, int count, MPI_Datatype datatype,
                      MPI_Request *request) {
  MMPI_ENTER(mmpi_comm_of_file(fh));
  return start_access(fh, READ, &offset, mmpi_items(buf, count, datatype), request);
}

int MPI_File_read_ordered(MPI_File fh, void *buf, int count, MPI_Datatype datatype, MPI_Status *status) {
  MMPI_ENTER(mmpi_comm_of_file(fh));
  return access_in_order(fh, READ, mmpi_items(buf, count, datatype), status);
}

int MPI_File_write(MPI_File fh, const void *buf, int count, MPI_Datatype datatype, MPI_Status *status) {
  MMPI_ENTER(mmpi_comm_of_file(fh));
  return access_file(fh, WRITE, NULL, mmpi_items(buf, count, datatype), status);
}

int MPI_File_write_all(MPI_File fh, const void *buf, int count, MPI_Datatype datatype, MPI_Status *status) {
  MMPI_ENTER(mmpi_comm_of_file(fh));
  return access_file(fh, WRITE, NULL, mmpi_items(buf, count, datatype), status);
}

int MPI_File_write_at(MPI_File fh, MPI_Offset offset, const void *buf, int count, MPI_Datatype datatype,
                      MPI_Status *status) {
  MMPI_ENTER(mmpi_comm_of_file(fh));
  return access_file(fh, WRITE, &offset, mmpi_items(buf, count, datatype), status);
}

int MPI_File_write_at_all(MPI_File fh, MPI_Offset offset, const void *buf, int count, MPI_Datatype datatype,
                          MPI_Status *status) {
  MMPI_ENTER(mmpi_comm_of_file(fh));
  return access_file(fh, WRITE, &offset, mmpi_items(buf, count, datatype), status);
}

int MPI_File_iwrite(MPI_File fh, const void *buf, int count, MPI_Datatype datatype, MPI_Request *request) {
  MMPI_ENTER(mmpi_comm_of_file(fh));
  return start_access(fh, WRITE, NULL, mmpi_items(buf, count, datatype), request);
}

int MPI_File_iwrite_at(MPI_File fh, MPI_Offset offset, const void *buf, int count, MPI_Datatype datatype,
                       MPI_Request *request) {
  MMPI_ENTER(mmpi_comm_of_file(fh));
  return start_access(fh, WRITE, &offset, mmpi_items(buf, count, datatype), request);
}

int MPI_File_write_ordered(MPI_File fh, const void *buf, int count, MPI_Datatype datatype, MPI_Status *status) {
  MMPI_ENTER(mmpi_comm_of_file(fh));
  return access_in_order(fh, WRITE, mmpi_items(buf, count, datatype), status);
}
