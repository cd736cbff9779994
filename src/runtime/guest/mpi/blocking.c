/* Blocking sends and receives. */
#include "request.h"

int mmpi_report_receive(const struct mmpi_request *request, MPI_Comm comm, MPI_Status *status) {
  size_t room = request->bytes;
  if (status != MPI_STATUS_IGNORE) {
    bool from_nobody = request->peer == MPI_PROC_NULL;
    status->MPI_SOURCE = from_nobody ? MPI_PROC_NULL : mmpi_group_rank(comm->peers, request->sender);
    status->MPI_TAG = from_nobody ? MPI_ANY_TAG : request->sent_tag;
    status->mmpi_bytes = mmpi_min(request->sent_bytes, room);
    status->mmpi_cancelled = false;
  }
  MMPI_REQUIRE(request->sent_bytes <= room, MPI_ERR_TRUNCATE,
               "rank %d sent %u bytes with tag %d, but the receive has room for only %u", request->sender,
               request->sent_bytes, request->sent_tag, room);
  return MPI_SUCCESS;
}

static inline __attribute__((always_inline)) int send(enum mmpi_request_kind kind, struct mmpi_data data, int dest,
                                                      int tag, MPI_Comm comm) {
  struct mmpi_request request;
  MMPI_TRY(mmpi_describe_checked(&request, kind, &data, dest, tag, comm));
  mmpi_start_send(&request);
  if (!request.done) {
    request.call = mmpi.record.call;
    request.caller = mmpi.record.caller;
    mmpi_await(&request);
  }
  return MPI_SUCCESS;
}

int MPI_Send(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm) {
  MMPI_ENTER(comm);
  return send(MMPI_STANDARD_SEND, mmpi_items(buf, count, datatype), dest, tag, comm);
}

int MPI_Ssend(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm) {
  MMPI_ENTER(comm);
  return send(MMPI_SYNCHRONOUS_SEND, mmpi_items(buf, count, datatype), dest, tag, comm);
}

int MPI_Rsend(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm) {
  MMPI_ENTER(comm);
  return send(MMPI_STANDARD_SEND, mmpi_items(buf, count, datatype), dest, tag, comm);
}

int MPI_Recv(void *buf, int count, MPI_Datatype datatype, int source, int tag, MPI_Comm comm, MPI_Status *status) {
  MMPI_ENTER(comm);
  struct mmpi_request request;
  MMPI_TRY(mmpi_describe_checked(&request, MMPI_RECEIVE, &(struct mmpi_data){buf, count, datatype}, source, tag, comm));
  mmpi_start_receive(&request);
  mmpi_wait(&request);
  if (status == MPI_STATUS_IGNORE && request.sent_bytes <= request.bytes) return MPI_SUCCESS;
  return mmpi_report_receive(&request, comm, status);
}

static int run_both(struct mmpi_request *send, struct mmpi_request *receive, MPI_Comm comm, MPI_Status *status) {
  send->call = mmpi.record.call;
  send->caller = mmpi.record.caller;
  mmpi_start_receive(receive);
  mmpi_start_send(send);
  mmpi_wait(receive);
  mmpi_wait(send);
  return mmpi_report_receive(receive, comm, status);
}

int MPI_Sendrecv(const void *sendbuf, int sendcount, MPI_Datatype sendtype, int dest, int sendtag, void *recvbuf,
                 int recvcount, MPI_Datatype recvtype, int source, int recvtag, MPI_Comm comm, MPI_Status *status) {
  MMPI_ENTER(comm);
  struct mmpi_data out = {(char *)sendbuf, sendcount, sendtype}, in = {recvbuf, recvcount, recvtype};
  struct mmpi_request send, receive;
  MMPI_TRY(mmpi_describe_checked(&send, MMPI_PATIENT_SEND, &out, dest, sendtag, comm));
  MMPI_TRY(mmpi_describe_checked(&receive, MMPI_RECEIVE, &in, source, recvtag, comm));
  return run_both(&send, &receive, comm, status);
}

int MPI_Sendrecv_replace(void *buf, int count, MPI_Datatype datatype, int dest, int sendtag, int source, int recvtag,
                         MPI_Comm comm, MPI_Status *status) {
  MMPI_ENTER(comm);
  struct mmpi_data data = {buf, count, datatype};
  struct mmpi_request send, receive;
  MMPI_TRY(mmpi_describe_checked(&send, MMPI_PATIENT_SEND, &data, dest, sendtag, comm));
  MMPI_TRY(mmpi_describe_checked(&receive, MMPI_RECEIVE, &data, source, recvtag, comm));
  void *copy = mmpi_allocate(send.bytes);
  mmpi_pack(&data, copy);
  mmpi_set_data(&send, mmpi_bytes(copy, send.bytes));
  int error = run_both(&send, &receive, comm, status);
  mmpi_free(copy);
  return error;
}
