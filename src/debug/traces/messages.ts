// Finds which receive each MPI message goes to, at no cost to the guest. It watches a few of the runtime's functions
// being entered, and applies MPI's rules of matching to what they are given.
import type { Chip } from '../../machine/chip.ts';
import type { DebugInfo } from '../../program/debug-info.ts';

/** As mpi.h has them. */
const [ANY_SOURCE, ANY_TAG] = [-2, -1];
/** Offsets in the runtime's `struct mmpi_request`, which request.h holds to them. */
const enum Field {
  Bytes = 20,
  Peer = 24,
  Tag = 28,
  Context = 32,
  End = 36,
}
const MATCHING_PROBE = /^MPI_I?[mM]probe$/;

type Request = Readonly<Record<'address' | 'peer' | 'tag' | 'context' | 'bytes', number>>;

export interface Message {
  readonly sender: number;
  readonly receiver: number;
  readonly tag: number;
  readonly context: number;
  readonly bytes: number;
  readonly sentAt: number;
}

/** Each list has the oldest first. */
interface Inbox {
  /** By sender. Messages between two ranks arrive in order. */
  readonly underWay: Map<number, Message[]>;
  readonly early: Message[];
  readonly posted: Request[];
}

function matches({ peer, tag, context }: Request, message: Message): boolean {
  return (
    context === message.context && [ANY_TAG, message.tag].includes(tag) && [ANY_SOURCE, message.sender].includes(peer)
  );
}

function takeFirst<Item>(items: Item[], isWanted: (item: Item) => boolean): Item | undefined {
  const place = items.findIndex(isWanted);
  return place < 0 ? undefined : items.splice(place, 1)[0];
}

export class MessageMatcher {
  /** By the address of a function: what its entry means, given the rank and the first argument. */
  readonly entries: Map<number, (rank: number, argument: number) => void> = new Map();
  private readonly inboxes: Inbox[];

  /** A program without MPI or without symbols has no `entries`. */
  constructor(
    private readonly chip: Chip,
    info: DebugInfo,
    private readonly onMatch: (message: Message) => void,
  ) {
    this.inboxes = chip.cores.map(() => ({ underWay: new Map(), early: [], posted: [] }));
    const withRequest =
      (act: (rank: number, request: Request) => void) =>
      (rank: number, address: number): void => {
        if (chip.image.map.canRead(address, Field.End)) act(rank, this.requestAt(rank, address));
      };
    const meanings: Record<string, (rank: number, argument: number) => void> = {
      mmpi_start_send: withRequest((rank, request) => this.send(rank, request)),
      mmpi_start_receive: withRequest((rank, request) => this.receive(rank, request, true)),
      mmpi_find_early: withRequest((rank, request) => {
        if (MATCHING_PROBE.test(chip.lastCall(rank)?.call ?? '')) this.receive(rank, request, false);
      }),
      mmpi_withdraw_receive: (rank, at) => takeFirst(this.inboxes[rank].posted, ({ address }) => address === at),
      mmpi_accept_envelope: (rank, sender) => this.arrive(rank, sender),
    };
    for (const [name, meaning] of Object.entries(meanings)) {
      const address = info.addressOf(name);
      if (address !== undefined) this.entries.set(address, meaning);
    }
  }

  private requestAt(rank: number, address: number): Request {
    const memory = this.chip.memoryOf(rank);
    const [peer, tag, context, bytes] = [Field.Peer, Field.Tag, Field.Context, Field.Bytes].map(
      (offset) => memory.word(address + offset) | 0,
    );
    return { address, peer, tag, context: context & 0xffff, bytes };
  }

  private send(sender: number, { peer, tag, context, bytes }: Request): void {
    if (this.inboxes[peer] === undefined) return;
    const { underWay } = this.inboxes[peer];
    if (!underWay.has(sender)) underWay.set(sender, []);
    underWay.get(sender)?.push({ sender, receiver: peer, tag, context, bytes, sentAt: this.chip.cycle });
  }

  private arrive(rank: number, sender: number): void {
    const { underWay, early, posted } = this.inboxes[rank];
    const message = underWay.get(sender)?.shift();
    if (message === undefined) return;
    if (takeFirst(posted, (request) => matches(request, message)) === undefined) early.push(message);
    else this.onMatch(message);
  }

  private receive(rank: number, request: Request, waits: boolean): void {
    const { early, posted } = this.inboxes[rank];
    const message = takeFirst(early, (each) => matches(request, each));
    if (message !== undefined) this.onMatch(message);
    else if (waits && (request.peer >= 0 || request.peer === ANY_SOURCE)) posted.push(request);
  }
}
