/* The registers of the DMA network interface. docs/machine.md gives their timing. */
#ifndef MANYMIPS_NIC_H
#define MANYMIPS_NIC_H

/* Every register is one aligned word, within reach of an offset from $zero. */
#define MM_NIC(offset) (*(volatile unsigned *)(0xffff8000u + (offset)))

/* Read only. */
#define MM_NIC_RANK MM_NIC(0x00)
#define MM_NIC_RANKS MM_NIC(0x04)
#define MM_NIC_CYCLE_LOW MM_NIC(0x08)  /* the cycle of this read; it also latches CYCLE_HIGH */
#define MM_NIC_CYCLE_HIGH MM_NIC(0x0c)
#define MM_NIC_CLOCK_KHZ MM_NIC(0x10)     /* of the core clock */
#define MM_NIC_PAYLOAD_BYTES MM_NIC(0x14) /* that one full packet carries */
#define MM_NIC_OFFCHIP_KB MM_NIC(0x18)    /* size of the off-chip memory */

/* Write only. The first four keep their values. A write to COMMAND queues a transfer, and waits if the queue is
 * full. Transfers start in order, but their packets can overtake each other. */
#define MM_NIC_PEER MM_NIC(0x20)   /* a rank, which may be this one, or MM_NIC_OFFCHIP */
#define MM_NIC_REMOTE MM_NIC(0x24) /* the address there, at any alignment */
#define MM_NIC_LOCAL MM_NIC(0x28)  /* the address here, at any alignment */
#define MM_NIC_COOKIE MM_NIC(0x2c) /* any word, handed back by this node's own events for the transfer */
#define MM_NIC_COMMAND MM_NIC(0x30) /* a byte count, 0 to MM_NIC_MAX_BYTES, or-ed with the bits below */

/* What the packets of later commands ask of the network, replies included. It keeps its value, and can be read. */
#define MM_NIC_TAG MM_NIC(0x34)
#define MM_NIC_TAG_PRIORITY 0xffu /* 255 is the most urgent */
#define MM_NIC_TAG_CLASS 0xff00u
#define MM_NIC_TAG_ORDERED (1u << 16)

/* The routers' own registers. manymips/router.h has their numbers, and wraps these two. */
#define MM_NIC_CONTROL_SELECT MM_NIC(0x38) /* write only: router << 16 | port << 8 | register */
#define MM_NIC_CONTROL_VALUE MM_NIC(0x3c)  /* reads or writes the selected register */

#define MM_NIC_OFFCHIP 0xffffu
#define MM_NIC_MAX_BYTES 0x3fffffu

#define MM_NIC_PUT 0u
#define MM_NIC_GET (1u << 24)
#define MM_NIC_NOTIFY_PEER (1u << 25) /* put: a LANDED event at the peer when all bytes are in its memory */
#define MM_NIC_NOTIFY_SENT (1u << 26) /* put: a SENT event here when the local bytes may be changed again */
#define MM_NIC_NOTIFY_DONE (1u << 27) /* a DONE event here when all bytes have landed; a put's peer acknowledges */
#define MM_NIC_INLINE (1u << 28)      /* put: LOCAL holds the data itself, at most 4 bytes, and no memory is read */

/* Read only. Events queue in the order in which they happen. Taking one latches its details in the next three. */
#define MM_NIC_EVENT MM_NIC(0x40)         /* takes the oldest event; 0 if there is none */
#define MM_NIC_EVENT_WAIT MM_NIC(0x44)    /* the same, but the core sleeps until there is one */
#define MM_NIC_EVENT_ADDRESS MM_NIC(0x48) /* the transfer's first address in this node */
#define MM_NIC_EVENT_BYTES MM_NIC(0x4c)
#define MM_NIC_EVENT_COOKIE MM_NIC(0x50) /* 0 for LANDED */
#define MM_NIC_UNFINISHED MM_NIC(0x54)   /* this node's transfers that are not yet sent, or that await a reply */
#define MM_NIC_FINISH_WAIT MM_NIC(0x58)  /* the core sleeps until UNFINISHED is 0 */

#define MM_NIC_EVENT_KIND(event) ((event) >> 16)
#define MM_NIC_EVENT_PEER(event) ((event) & 0xffffu)
#define MM_NIC_LANDED 1u
#define MM_NIC_SENT 2u
#define MM_NIC_DONE 3u

#endif
