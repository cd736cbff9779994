/* What a program can ask of the network: a priority, a class or an order for its messages, and the routers' registers.
 * A network that lacks a feature ignores it, so one program runs on every design. See docs/machine.md. */
#ifndef MANYMIPS_ROUTER_H
#define MANYMIPS_ROUTER_H

#include <manymips/nic.h>

/* These three hold for all that this rank sends from now on, by MPI or by DMA. */

/* From 0, the default, to 255, the most urgent. */
static __inline__ void mm_set_priority(unsigned char priority) {
  MM_NIC_TAG = (MM_NIC_TAG & ~MM_NIC_TAG_PRIORITY) | priority;
}

static __inline__ void mm_set_class(unsigned char message_class) {
  MM_NIC_TAG = (MM_NIC_TAG & ~MM_NIC_TAG_CLASS) | (unsigned)message_class << 8;
}

/* Ordered packets between two nodes arrive as they were sent, under a routing that can promise it. */
static __inline__ void mm_set_ordered(int ordered) {
  MM_NIC_TAG = (MM_NIC_TAG & ~MM_NIC_TAG_ORDERED) | (ordered ? MM_NIC_TAG_ORDERED : 0);
}

/* In place of a router's or a port's number. */
#define MM_OWN_ROUTER 0xffffu
#define MM_EVERY_ROUTER 0xfffeu
#define MM_EVERY_PORT 0xffu

/* The registers. Those from 128 to 255 are for plug-ins. */
#define MM_ROUTER_PREDICTOR 1u
#define MM_ROUTER_CUSTOM_PORT 2u
#define MM_ROUTER_PIPELINE_MODE 3u
#define MM_ROUTER_CLOCK_MHZ 4u
#define MM_ROUTER_MILLIVOLTS 5u
#define MM_ROUTER_WRAP_AROUND 6u
#define MM_ROUTER_BREAK_NODE 7u

/* What a register that this network lacks reads as. */
#define MM_ROUTER_ABSENT (-1)

static __inline__ int mm_router_read(unsigned router, unsigned port, unsigned which) {
  MM_NIC_CONTROL_SELECT = router << 16 | port << 8 | which;
  return (int)MM_NIC_CONTROL_VALUE;
}

/* A value that the register cannot take is a fault. */
static __inline__ void mm_router_write(unsigned router, unsigned port, unsigned which, int value) {
  MM_NIC_CONTROL_SELECT = router << 16 | port << 8 | which;
  MM_NIC_CONTROL_VALUE = (unsigned)value;
}

#endif
