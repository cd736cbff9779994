/* What the runtime tells the emulator and asks of it. None of this moves a program's data. */
#ifndef MANYMIPS_HOST_H
#define MANYMIPS_HOST_H

/* System calls beyond Linux's. Each takes one argument and one cycle. */
#define MM_HOST_MARK 8000      /* the argument is one of MM_MARK_* */
#define MM_HOST_ABORT 8001     /* ends the whole run with this exit status */
#define MM_HOST_RECORD 8002    /* gives the address of this rank's struct mm_record */
#define MM_HOST_PARAMETER 8003 /* returns the setting MM_PARAMETER_*; 0 for one that it does not know */
#define MM_HOST_FAIL 8004      /* ends the run as a fault; the argument is one line that says why */
#define MM_HOST_WARN 8005      /* adds this line to the run's warnings, with the caller's place in the source */

/* In the line given to FAIL or WARN, this format stands for the place in the source of the call that returns to the
 * address, such as "ring.c:12". */
#define MM_PLACE_FORMAT "{place:%x}"

#define MM_MARK_REGION_END 0
#define MM_MARK_REGION_BEGIN 1
#define MM_MARK_INIT 2
#define MM_MARK_FINALIZE 3

#define MM_PARAMETER_EAGER_BYTES 0  /* mpi.eagerBytes */
#define MM_PARAMETER_BUFFER_BYTES 1 /* mpi.bufferBytes */
#define MM_PARAMETER_CHECK 2        /* mpi.check */

static __inline long mm_host_call(long number, long argument) {
  register long v0 __asm__("$2") = number;
  register long a0 __asm__("$4") = argument;
  __asm__ volatile("syscall" : "+r"(v0) : "r"(a0) : "$3", "$7", "memory");
  return v0;
}

/* A no-op after which the core's cycles are counted as the program's own, or as MPI software. */
#define MM_COUNT_AS_COMPUTE() __asm__ volatile("slti $0, $0, 0x4d00" ::: "memory")
#define MM_COUNT_AS_MPI() __asm__ volatile("slti $0, $0, 0x4d01" ::: "memory")

#define MM_RECORD_VERSION 1
#define MM_RECORD_ANY (-1)  /* any source, or any tag */
#define MM_RECORD_NONE (-2) /* the call has no such thing */

/* The MPI call in progress, for reports. `peer`, `tag` and `bytes` need be right only while the rank waits or polls,
 * and then describe the message that it waits for. New fields go at the end, under a new version. */
struct mm_record {
  unsigned version;
  const char *call; /* such as "MPI_Recv"; stays set after the call returns */
  void *caller;     /* the call's return address */
  int peer;         /* a rank of MPI_COMM_WORLD */
  int tag;
  unsigned bytes;
  unsigned sending;           /* 1 if it waits for the peer to receive, 0 if for the peer to send */
  unsigned peak_buffer_bytes; /* the most memory that MPI has held at once */
};

#endif
