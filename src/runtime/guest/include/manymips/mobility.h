/* Moving a running rank to another node. It keeps its rank, its memory and its messages. See docs/mobility.md. */
#ifndef MANYMIPS_MOBILITY_H
#define MANYMIPS_MOBILITY_H

#include <manymips/nic.h>

#define MM_NIC_NODE MM_NIC(0x5c)      /* where this rank runs; a write asks for a move there */
#define MM_NIC_MOVE_WAIT MM_NIC(0x60) /* the core sleeps until its moves are over; 0 if its last request was refused */
#define MM_NIC_NODES MM_NIC(0x64)     /* how many the chip has */

static __inline int mm_node(void) { return (int)MM_NIC_NODE; }
static __inline int mm_nodes(void) { return (int)MM_NIC_NODES; }

/* Moves the calling rank, and returns 0 once it runs there. Returns -1 at once if there is no such node, or if another
 * rank is there or on its way there. */
static __inline int mm_migrate(int node) {
  MM_NIC_NODE = (unsigned)node;
  return MM_NIC_MOVE_WAIT ? 0 : -1;
}

#endif
