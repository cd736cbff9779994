#include "check.h"
#include "channel.h"

/* All ranks run one ELF, so a name's address means the same on each. */
struct signature {
  const char *call;
  void *caller;
  const char *op;
  int root;
  int bytes;
};

#define OTHER_CALL "rank %d called %s at " MM_PLACE_FORMAT

void mmpi_check_collective(MPI_Comm comm, int root, MPI_Op op, int bytes) {
  int size = comm->group->size, lower = (comm->rank + size - 1) % size;
  struct signature own = {mmpi.record.call, mmpi.record.caller, op ? op->name : NULL, root, bytes}, other;
  struct mmpi_data out = mmpi_bytes(&own, sizeof own), in = mmpi_bytes(&other, sizeof other);
  mmpi_exchange(comm, MMPI_CHECK_TAG, &out, (comm->rank + 1) % size, &in, lower);

  int rank = mmpi_world_rank(comm->group, lower);
  unsigned place = (unsigned)other.caller;
  if (other.call != own.call) mmpi_fail("collectives do not match: " OTHER_CALL " instead", rank, other.call, place);
  if (other.root != root) {
    mmpi_fail("the root is %d here, but " OTHER_CALL " with root %d", root, rank, other.call, place, other.root);
  }
  if (other.op != own.op) {
    mmpi_fail("the operator is %s here, but " OTHER_CALL " with %s", own.op, rank, other.call, place, other.op);
  }
  if (other.bytes != bytes) {
    mmpi_fail("the data is %d bytes here, but " OTHER_CALL " with %d", bytes, rank, other.call, place, other.bytes);
  }
}

void mmpi_check_finalize(void) {
  for (MPI_Request request = mmpi_held_requests; request; request = request->next_held) {
    if (!request->active || request->magic != MMPI_REQUEST) continue;
    mmpi_warn("the request from %s at " MM_PLACE_FORMAT " was never completed by a wait or a test", request->call,
              (unsigned)request->caller);
  }
  mmpi_refuse_messages();
  mmpi_check_collective(MPI_COMM_WORLD, MMPI_NOT_COMPARED, NULL, MMPI_NOT_COMPARED);
  mmpi.record.peer = mmpi.record.tag = MM_RECORD_NONE;
  while (mmpi_has_messages_out()) mmpi_await_progress();
}
