/* Making the requests that a program holds: non-blocking and persistent sends and receives. */
#include "request.h"

MPI_Request mmpi_held_requests;
static struct mmpi_pool request_pool;

MPI_Request mmpi_hold_request(const struct mmpi_request *described, MPI_Comm comm) {
  MPI_Request request = mmpi_pool_take(&request_pool, sizeof *request);
  request->data = described->data;
  request->bytes = described->bytes;
  request->peer = described->peer;
  request->tag = described->tag;
  request->context = described->context;
  request->kind = described->kind;
  request->finished = NULL;
  request->magic = MMPI_REQUEST;
  request->comm = comm;
  request->done = request->active = request->persistent = request->cancelled = false;
  request->error = MPI_SUCCESS;
  request->call = mmpi.record.call;
  request->caller = mmpi.record.caller;
  comm->references++;
  mmpi_retain_type(request->data.type);
  if (mmpi.checking) {
    request->next_held = mmpi_held_requests;
    mmpi_held_requests = request;
  }
  return request;
}

MPI_Request mmpi_hold_other_work(MPI_Comm comm) {
  struct mmpi_request described;
  struct mmpi_data nothing = mmpi_bytes(NULL, 0);
  mmpi_describe(&described, MMPI_OTHER_WORK, &nothing, MPI_PROC_NULL, 0, comm);
  described.context |= MMPI_RUNTIME_CONTEXT;
  MPI_Request request = mmpi_hold_request(&described, comm);
  request->active = true;
  request->sent_bytes = 0;
  return request;
}

void mmpi_release_request(MPI_Request request) {
  if (mmpi.checking) {
    MPI_Request *link = &mmpi_held_requests;
    while (*link != request) link = &(*link)->next_held;
    *link = request->next_held;
  }
  request->magic = MMPI_FREED;
  mmpi_release_type(request->data.type);
  mmpi_release_comm(request->comm);
  mmpi_pool_give(&request_pool, request);
}

static int start_message(MPI_Request request) {
  if (request->kind == MMPI_RECEIVE) mmpi_start_receive(request);
  else mmpi_start_send(request);
  return MPI_SUCCESS;
}

enum lifetime { ONCE, PERSISTENT };

static int make_request(enum lifetime lifetime, enum mmpi_request_kind kind, const void *buf, int count,
                        MPI_Datatype datatype, int rank, int tag, MPI_Comm comm, MPI_Request *request) {
  struct mmpi_request described;
  MMPI_TRY(mmpi_describe_checked(&described, kind, &(struct mmpi_data){(char *)buf, count, datatype}, rank, tag, comm));
  MMPI_REQUIRE_POINTER(request);
  MPI_Request made = *request = mmpi_hold_request(&described, comm);
  if (lifetime == PERSISTENT) {
    made->persistent = true;
    made->start = start_message;
    return MPI_SUCCESS;
  }
  made->active = true;
  return start_message(made);
}

int MPI_Isend(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm,
              MPI_Request *request) {
  MMPI_ENTER(comm);
  return make_request(ONCE, MMPI_STANDARD_SEND, buf, count, datatype, dest, tag, comm, request);
}

int MPI_Issend(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm,
               MPI_Request *request) {
  MMPI_ENTER(comm);
  return make_request(ONCE, MMPI_SYNCHRONOUS_SEND, buf, count, datatype, dest, tag, comm, request);
}

int MPI_Irsend(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm,
               MPI_Request *request) {
  MMPI_ENTER(comm);
  return make_request(ONCE, MMPI_STANDARD_SEND, buf, count, datatype, dest, tag, comm, request);
}

int MPI_Irecv(void *buf, int count, MPI_Datatype datatype, int source, int tag, MPI_Comm comm, MPI_Request *request) {
  MMPI_ENTER(comm);
  return make_request(ONCE, MMPI_RECEIVE, buf, count, datatype, source, tag, comm, request);
}

int MPI_Send_init(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm,
                  MPI_Request *request) {
  MMPI_ENTER(comm);
  return make_request(PERSISTENT, MMPI_STANDARD_SEND, buf, count, datatype, dest, tag, comm, request);
}

int MPI_Ssend_init(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm,
                   MPI_Request *request) {
  MMPI_ENTER(comm);
  return make_request(PERSISTENT, MMPI_SYNCHRONOUS_SEND, buf, count, datatype, dest, tag, comm, request);
}

int MPI_Rsend_init(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm,
                   MPI_Request *request) {
  MMPI_ENTER(comm);
  return make_request(PERSISTENT, MMPI_STANDARD_SEND, buf, count, datatype, dest, tag, comm, request);
}

int MPI_Recv_init(void *buf, int count, MPI_Datatype datatype, int source, int tag, MPI_Comm comm,
                  MPI_Request *request) {
  MMPI_ENTER(comm);
  return make_request(PERSISTENT, MMPI_RECEIVE, buf, count, datatype, source, tag, comm, request);
}

static int restart(MPI_Request request) {
  MMPI_REQUIRE(request && request->magic == MMPI_REQUEST && request->persistent, MPI_ERR_REQUEST,
               "the request is not a persistent one");
  mmpi.error_comm = request->comm;
  MMPI_REQUIRE(!request->active, MPI_ERR_REQUEST, "the request is still active");
  request->active = true;
  request->done = request->cancelled = false;
  return request->start(request);
}

int MPI_Start(MPI_Request *request) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return restart(*request);
}

int MPI_Startall(int count, MPI_Request requests[]) {
  MMPI_ENTER(MPI_COMM_WORLD);
  for (int i = 0; i < count; i++) MMPI_TRY(restart(requests[i]));
  return MPI_SUCCESS;
}
