/* Opening, closing, sizing and viewing files. */
#include "file.h"
#include "collective.h"
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

/* Holds the error handler of MPI_FILE_NULL, which new files start with. */
static struct mmpi_comm no_file = {.magic = MMPI_COMM, .errhandler = MPI_ERRORS_RETURN};

static bool is_file(MPI_File file) { return file && file->magic == MMPI_FILE; }

MPI_Comm mmpi_comm_of_file(MPI_File file) { return is_file(file) ? file->comm : &no_file; }

int mmpi_check_file(MPI_File file) {
  MMPI_REQUIRE(is_file(file), MPI_ERR_FILE, "the file is not open");
  return MPI_SUCCESS;
}

int mmpi_raise_errno(const char *what) {
  int code = errno == ENOENT   ? MPI_ERR_NO_SUCH_FILE
             : errno == EEXIST ? MPI_ERR_FILE_EXISTS
             : errno == EACCES ? MPI_ERR_ACCESS
             : errno == ENOSPC ? MPI_ERR_NO_SPACE
                               : MPI_ERR_IO;
  return mmpi_error(code, "%s: %s", what, strerror(errno));
}

/* Collective: gives every rank the outcome of a system call that rank 0 made, and returns whether it succeeded. */
static bool share_outcome(MPI_Comm comm, int result) {
  int failure = result < 0 ? errno : 0;
  mmpi_broadcast(comm, &failure, sizeof failure, 0);
  errno = failure;
  return failure == 0;
}

static off_t size_of(MPI_File file) { return lseek(file->descriptor, 0, SEEK_END); }

int MPI_File_open(MPI_Comm comm, const char *filename, int amode, MPI_Info info, MPI_File *fh) {
  MMPI_ENTER(&no_file);
  (void)info;
  *fh = MPI_FILE_NULL;
  MMPI_TRY(mmpi_check_intracomm(comm));
  int access = amode & (MPI_MODE_RDONLY | MPI_MODE_WRONLY | MPI_MODE_RDWR);
  MMPI_REQUIRE(
      access == MPI_MODE_WRONLY || access == MPI_MODE_RDWR || (access == MPI_MODE_RDONLY && !(amode & MPI_MODE_CREATE)),
      MPI_ERR_AMODE, "the mode needs MPI_MODE_WRONLY, MPI_MODE_RDWR, or MPI_MODE_RDONLY without MPI_MODE_CREATE");
  int flags = access == MPI_MODE_RDONLY ? O_RDONLY : O_RDWR;
  int creation = (amode & MPI_MODE_CREATE ? O_CREAT : 0) | (amode & MPI_MODE_EXCL ? O_EXCL : 0);
  int descriptor = comm->rank == 0 ? open(filename, flags | creation, 0666) : 0;
  if (!share_outcome(comm, descriptor)) return mmpi_raise_errno(filename);
  if (comm->rank > 0 && (descriptor = open(filename, flags)) < 0) return mmpi_raise_errno(filename);

  struct mmpi_file file = {MMPI_FILE,
                           .descriptor = descriptor,
                           .mode = amode,
                           .name = mmpi_duplicate(filename, strlen(filename) + 1),
                           .etype = mmpi_retain_type(MPI_BYTE),
                           .filetype = mmpi_retain_type(MPI_BYTE)};
  if (amode & MPI_MODE_APPEND) file.position = file.shared_position = size_of(&file);
  MMPI_TRY(mmpi_create_comm(comm, mmpi_retain_group(comm->group), &file.comm));
  file.comm->served = *fh = mmpi_duplicate(&file, sizeof file);
  return mmpi_set_errhandler(file.comm, no_file.errhandler);
}

int MPI_File_close(MPI_File *fh) {
  MMPI_ENTER(mmpi_comm_of_file(*fh));
  MPI_File file = *fh;
  MMPI_TRY(mmpi_check_file(file));
  close(file->descriptor);
  mmpi_barrier(file->comm);
  if (file->mode & MPI_MODE_DELETE_ON_CLOSE) share_outcome(file->comm, file->comm->rank == 0 ? unlink(file->name) : 0);
  mmpi_release_type(file->etype);
  mmpi_release_type(file->filetype);
  mmpi_release_comm(file->comm);
  mmpi_free(file->name);
  file->magic = MMPI_FREED;
  mmpi_free(file);
  *fh = MPI_FILE_NULL;
  return MPI_SUCCESS;
}

int MPI_File_delete(const char *filename, MPI_Info info) {
  MMPI_ENTER(&no_file);
  (void)info;
  return unlink(filename) == 0 ? MPI_SUCCESS : mmpi_raise_errno(filename);
}

static int check_offset(MPI_File file, MPI_Offset offset) {
  MMPI_TRY(mmpi_check_file(file));
  MMPI_REQUIRE(offset >= 0 && offset <= INT_MAX, MPI_ERR_ARG, "%lld is negative, or past 2 GB", offset);
  return MPI_SUCCESS;
}

int MPI_File_set_size(MPI_File fh, MPI_Offset size) {
  MMPI_ENTER(mmpi_comm_of_file(fh));
  MMPI_TRY(check_offset(fh, size));
  mmpi_barrier(fh->comm);
  return share_outcome(fh->comm, fh->comm->rank == 0 ? ftruncate(fh->descriptor, size) : 0)
             ? MPI_SUCCESS
             : mmpi_raise_errno(fh->name);
}

int MPI_File_get_size(MPI_File fh, MPI_Offset *size) {
  MMPI_ENTER(mmpi_comm_of_file(fh));
  MMPI_TRY(mmpi_check_file(fh));
  *size = size_of(fh);
  return MPI_SUCCESS;
}

int MPI_File_get_amode(MPI_File fh, int *amode) {
  MMPI_ENTER(mmpi_comm_of_file(fh));
  MMPI_TRY(mmpi_check_file(fh));
  *amode = fh->mode;
  return MPI_SUCCESS;
}

int MPI_File_set_view(MPI_File fh, MPI_Offset disp, MPI_Datatype etype, MPI_Datatype filetype, const char *datarep,
                      MPI_Info info) {
  MMPI_ENTER(mmpi_comm_of_file(fh));
  (void)info;
  MMPI_TRY(check_offset(fh, disp));
  MMPI_TRY(mmpi_check_type(etype));
  MMPI_TRY(mmpi_check_type(filetype));
  MMPI_REQUIRE(etype->size > 0 && filetype->size % etype->size == 0, MPI_ERR_TYPE,
               "the file type is not made of the element type");
  MMPI_REQUIRE(strcasecmp(datarep, "native") == 0 || strcasecmp(datarep, "internal") == 0, MPI_ERR_UNSUPPORTED_DATAREP,
               "only \"native\" and \"internal\" are supported");
  mmpi_retain_type(etype);
  mmpi_retain_type(filetype);
  mmpi_release_type(fh->etype);
  mmpi_release_type(fh->filetype);
  fh->displacement = disp;
  fh->etype = etype;
  fh->filetype = filetype;
  fh->position = fh->shared_position = 0;
  return MPI_SUCCESS;
}

struct census {
  struct mmpi_walk walk;
  off_t end;
  size_t bytes;
};

static void count_run(struct mmpi_walk *walk, char *place, size_t bytes) {
  struct census *census = (struct census *)walk;
  census->bytes += mmpi_max(mmpi_min(bytes, census->end - (off_t)place), 0);
}

/* How many of the view's elements the file holds. */
static MPI_Offset end_of_view(MPI_File file) {
  struct census census = {{count_run, false}, size_of(file) - file->displacement, 0};
  if (census.end > 0 && file->filetype->extent > 0) {
    mmpi_walk(&census.walk, NULL, census.end / file->filetype->extent + 1, file->filetype);
  }
  return census.bytes / file->etype->size;
}

int MPI_File_seek(MPI_File fh, MPI_Offset offset, int whence) {
  MMPI_ENTER(mmpi_comm_of_file(fh));
  MMPI_TRY(mmpi_check_file(fh));
  MMPI_REQUIRE(whence == MPI_SEEK_SET || whence == MPI_SEEK_CUR || whence == MPI_SEEK_END, MPI_ERR_ARG, "whence is %d",
               whence);
  if (whence != MPI_SEEK_SET) offset += whence == MPI_SEEK_CUR ? fh->position : end_of_view(fh);
  MMPI_TRY(check_offset(fh, offset));
  fh->position = offset;
  return MPI_SUCCESS;
}

int MPI_File_get_position(MPI_File fh, MPI_Offset *offset) {
  MMPI_ENTER(mmpi_comm_of_file(fh));
  MMPI_TRY(mmpi_check_file(fh));
  *offset = fh->position;
  return MPI_SUCCESS;
}

/* Nothing is cached, so every rank sees a write at once. */
int MPI_File_sync(MPI_File fh) {
  MMPI_ENTER(mmpi_comm_of_file(fh));
  return mmpi_check_file(fh);
}

int MPI_File_set_errhandler(MPI_File file, MPI_Errhandler errhandler) {
  MMPI_ENTER(mmpi_comm_of_file(file));
  return mmpi_set_errhandler(mmpi_comm_of_file(file), errhandler);
}

int MPI_File_get_errhandler(MPI_File file, MPI_Errhandler *errhandler) {
  MMPI_ENTER(mmpi_comm_of_file(file));
  return mmpi_get_errhandler(mmpi_comm_of_file(file), errhandler);
}
