/* What a program can ask of the network: a priority, a class or an order for its messages, and the routers' registers.
 * A network that lacks a feature ignores it, so one program runs on every design. See docs/machine.md. */
#ifndef MANYMIPS_ROUTER_H
#define MANYMIPS_ROUTER_H

#include <manymips/nic.h>

/* These three hold for this rank's transfers from now on.
 * Only a priority also follows an MPI message that its receiver fetches. */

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
#define MM_ROUTER_OPERATING_POINT 8u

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

/* The prediction router. See docs/prediction.md. */

#define MM_PREDICT_NONE 0
#define MM_PREDICT_STRAIGHT 1
#define MM_PREDICT_LATEST_PORT 2
#define MM_PREDICT_FINITE_CONTEXT 3
#define MM_PREDICT_PATTERN_MATCHING 4
#define MM_PREDICT_RANDOM 5
#define MM_PREDICT_CUSTOM 6
#define MM_PREDICT_LEAST_RECENT 7
#define MM_PREDICT_LEAST_RECENT_OR_LATEST 8
#define MM_PREDICT_ORACLE 9
#define MM_PREDICT_ADAPTIVE 10

/* The ports of a router in a two-dimensional mesh or torus. Each is an input and an output. */
#define MM_PORT_PLUS_X 0
#define MM_PORT_MINUS_X 1
#define MM_PORT_PLUS_Y 2
#define MM_PORT_MINUS_Y 3
#define MM_PORT_NODE 4
#define MM_NO_PORT 255

static __inline__ void mm_set_predictor(unsigned router, unsigned input, int predictor) {
  mm_router_write(router, input, MM_ROUTER_PREDICTOR, predictor);
}

/* Makes an input guess `output` from now on. */
static __inline__ void mm_set_custom_port(unsigned router, unsigned input, int output) {
  mm_router_write(router, input, MM_ROUTER_CUSTOM_PORT, output);
  mm_set_predictor(router, input, MM_PREDICT_CUSTOM);
}

/* The variable-pipeline router. Each of these is a fault if what has then been asked for cannot meet the clock. They
 * return at once, and reading a register shows how far the change has got. See docs/variable-pipeline.md. */

/* From 1 to 3 cycles a hop. */
static __inline__ void mm_set_pipeline_mode(unsigned router, int mode) {
  mm_router_write(router, MM_EVERY_PORT, MM_ROUTER_PIPELINE_MODE, mode);
}

static __inline__ void mm_set_network_mhz(int mhz) {
  mm_router_write(MM_EVERY_ROUTER, MM_EVERY_PORT, MM_ROUTER_CLOCK_MHZ, mhz);
}

static __inline__ void mm_set_network_millivolts(int millivolts) {
  mm_router_write(MM_EVERY_ROUTER, MM_EVERY_PORT, MM_ROUTER_MILLIVOLTS, millivolts);
}

/* In place of a supply, here: the lowest that meets the clock. */
#define MM_LEAST_MILLIVOLTS 0

/* Every router's mode, the clock and the supply together. The network finds a safe order. */
static __inline__ void mm_set_operating_point(unsigned char mode, unsigned mhz, unsigned millivolts) {
  unsigned fields = (millivolts < 0xfff ? millivolts : 0xfff) << 12 | (mhz < 0xfff ? mhz : 0xfff);
  mm_router_write(MM_EVERY_ROUTER, MM_EVERY_PORT, MM_ROUTER_OPERATING_POINT, (int)((unsigned)mode << 24 | fields));
}

#endif
