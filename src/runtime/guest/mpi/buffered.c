/* Sends through the buffer that the program attaches. */
#include "request.h"

/* Precedes a message's bytes in the attached buffer. */
struct stored {
  struct stored *next; /* by address */
  MPI_Request send;
};

static char *attached;
static int attached_bytes;
static struct stored *first_stored;

static char *end_of(struct stored *stored) { return (char *)(stored + 1) + stored->send->bytes; }

static char *aligned(char *address) { return address + (-(uintptr_t)address % _Alignof(struct stored)); }

/* Links a record into the first gap that has room for it and its bytes. Null if none has. */
static struct stored *store(size_t bytes) {
  char *gap = aligned(attached);
  for (struct stored **link = &first_stored;; link = &(*link)->next) {
    char *gap_end = *link ? (char *)*link : attached + attached_bytes;
    if (gap_end - gap >= (ptrdiff_t)(sizeof(struct stored) + bytes)) {
      struct stored *stored = (struct stored *)gap;
      stored->next = *link;
      return *link = stored;
    }
    if (!*link) return NULL;
    gap = aligned(end_of(*link));
  }
}

static void sent(MPI_Request send) {
  struct stored **link = &first_stored;
  while ((*link)->send != send) link = &(*link)->next;
  *link = (*link)->next;
  mmpi_release_request(send);
}

static int send_buffered(const struct mmpi_request *described, MPI_Comm comm) {
  if (described->peer == MPI_PROC_NULL) return MPI_SUCCESS;
  size_t bytes = described->bytes;
  mmpi_progress();
  struct stored *stored = store(bytes);
  MMPI_REQUIRE(stored, MPI_ERR_BUFFER, "the %d bytes given to MPI_Buffer_attach have no room for a message of %u",
               attached_bytes, bytes);
  mmpi_pack(&described->data, stored + 1);
  struct mmpi_request copy = *described;
  mmpi_set_data(&copy, mmpi_bytes(stored + 1, bytes));
  if (copy.kind == MMPI_STANDARD_SEND) copy.kind = MMPI_PATIENT_SEND;
  stored->send = mmpi_hold_request(&copy, comm);
  stored->send->finished = sent;
  mmpi_start_send(stored->send);
  return MPI_SUCCESS;
}

static int start_buffered(MPI_Request request) {
  mmpi_complete(request);
  return send_buffered(request, request->comm);
}

static int make_request(struct mmpi_data data, int dest, int tag, MPI_Comm comm, MPI_Request *request) {
  struct mmpi_request described;
  MMPI_TRY(mmpi_describe_checked(&described, MMPI_STANDARD_SEND, &data, dest, tag, comm));
  MMPI_REQUIRE_POINTER(request);
  *request = mmpi_hold_request(&described, comm);
  (*request)->start = start_buffered;
  return MPI_SUCCESS;
}

int MPI_Bsend(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm) {
  MMPI_ENTER(comm);
  struct mmpi_request described;
  struct mmpi_data data = {(char *)buf, count, datatype};
  MMPI_TRY(mmpi_describe_checked(&described, MMPI_STANDARD_SEND, &data, dest, tag, comm));
  return send_buffered(&described, comm);
}

int MPI_Ibsend(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm,
               MPI_Request *request) {
  MMPI_ENTER(comm);
  MMPI_TRY(make_request(mmpi_items(buf, count, datatype), dest, tag, comm, request));
  (*request)->active = true;
  return start_buffered(*request);
}

int MPI_Bsend_init(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm,
                   MPI_Request *request) {
  MMPI_ENTER(comm);
  MMPI_TRY(make_request(mmpi_items(buf, count, datatype), dest, tag, comm, request));
  (*request)->persistent = true;
  return MPI_SUCCESS;
}

int MPI_Buffer_attach(void *buffer, int size) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_REQUIRE(!attached, MPI_ERR_BUFFER, "a buffer is attached already");
  MMPI_TRY(mmpi_check_data(&(struct mmpi_data){buffer, size, MPI_BYTE}));
  attached = buffer;
  attached_bytes = size;
  return MPI_SUCCESS;
}

int MPI_Buffer_detach(void *buffer_addr, int *size) {
  MMPI_ENTER(MPI_COMM_WORLD);
  while (first_stored) {
    mmpi_record_wait(first_stored->send);
    mmpi_await_progress();
  }
  *(void **)buffer_addr = attached;
  *size = attached_bytes;
  attached = NULL;
  attached_bytes = 0;
  return MPI_SUCCESS;
}
