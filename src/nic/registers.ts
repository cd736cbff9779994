// The NIC as a program sees it. manymips/nic.h is the same map for C, and docs/machine.md explains it.

/** Offsets from the NIC's base address. */
export const enum Register {
  Rank = 0x00,
  Ranks = 0x04,
  CycleLow = 0x08,
  CycleHigh = 0x0c,
  ClockKhz = 0x10,
  PayloadBytes = 0x14,
  OffchipKb = 0x18,
  Peer = 0x20,
  Remote = 0x24,
  Local = 0x28,
  Cookie = 0x2c,
  Command = 0x30,
  Tag = 0x34,
  ControlSelect = 0x38,
  ControlValue = 0x3c,
  Event = 0x40,
  EventWait = 0x44,
  EventAddress = 0x48,
  EventBytes = 0x4c,
  EventCookie = 0x50,
  Unfinished = 0x54,
  FinishWait = 0x58,
  Node = 0x5c,
  MoveWait = 0x60,
  Nodes = 0x64,
}

const bitsOf = (...registers: Register[]): number => registers.reduce((bits, offset) => bits | (1 << (offset >> 2)), 0);

/** The registers that only hold a word, by a bit for each. The core reads and writes them without the NIC's help. */
export const LATCHES = {
  readable:
    bitsOf(Register.Rank, Register.Ranks, Register.ClockKhz, Register.PayloadBytes, Register.OffchipKb) |
    bitsOf(Register.Tag) |
    bitsOf(Register.CycleHigh, Register.EventAddress, Register.EventBytes, Register.EventCookie),
  writable: bitsOf(
    Register.Peer,
    Register.Remote,
    Register.Local,
    Register.Cookie,
    Register.Tag,
    Register.ControlSelect,
  ),
};

/** Bits of the command register. */
export const enum Command {
  Bytes = 0x3fffff,
  Get = 1 << 24,
  NotifyPeer = 1 << 25,
  NotifySent = 1 << 26,
  NotifyDone = 1 << 27,
  Inline = 1 << 28,
  Known = Bytes | Get | NotifyPeer | NotifySent | NotifyDone | Inline,
  /** A transfer with either of these holds a slot until its reply has come. */
  AwaitsReply = Get | NotifyDone,
}

/** Fields of the tag register, which the packets of later commands carry. */
export const enum Tag {
  Priority = 0xff,
  ClassShift = 8,
  Class = 0xff00,
  OrderedShift = 16,
  Known = 0x1ffff,
}

export const enum EventKind {
  Landed = 1,
  Sent = 2,
  Done = 3,
  Shift = 16,
}

/** The peer that stands for off-chip memory. */
export const OFFCHIP = 0xffff;
export const MAX_INLINE_BYTES = 4;
