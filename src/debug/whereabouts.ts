// Where each rank is, and for whom it waits, in a few lines however many ranks there are.
import { printable } from '../base/errors.ts';
import { counted, groupBy } from '../base/text.ts';
import { Activity, type Chip } from '../machine/chip.ts';
import { rankRanges } from '../machine/rank-ranges.ts';
import { ANY, type MpiRecord, NONE } from '../runtime/host/mpi-state.ts';
import { CALL_BYTES, ownPlace, placeText, type SourceMap } from './source-map.ts';

const MOST_GROUPS = 6;
const MOST_LINKS = 5;

function messageText({ peer, tag, sending }: MpiRecord): string {
  if (peer === NONE) return '';
  const whom = peer === ANY ? 'any rank' : `rank ${peer}`;
  if (tag === NONE) return ` for ${whom}`;
  return ` for ${whom} to ${sending ? 'receive' : 'send'} ${tag === ANY ? 'any tag' : `tag ${tag}`}`;
}

export class Whereabouts {
  constructor(
    private readonly chip: Chip,
    private readonly source: SourceMap,
  ) {}

  /** A line for each place at which some of `ranks` are, the most crowded first. */
  groups(ranks: readonly number[]): string[] {
    const groups = [...groupBy(ranks, (rank) => this.describe(rank, false))].sort(
      ([, a], [, b]) => b.length - a.length,
    );
    const lines = groups
      .slice(0, MOST_GROUPS)
      .map(([text, group]) => `${rankRanges(group)}: ${group.length === 1 ? this.describe(group[0], true) : text}`);
    const rest = groups.slice(MOST_GROUPS).flatMap(([, group]) => group);
    return rest.length === 0 ? lines : [...lines, `${counted(rest.length, 'more rank')} at other places`];
  }

  /** Follows who waits for whom from a blocked rank, to a circle or to a rank that waits for nobody in particular. */
  waitingChain(): { ranks: number[]; isCircle: boolean } {
    const { chip } = this;
    const blocked = chip.cores.map(({ rank }) => rank).filter((rank) => chip.activity[rank] === Activity.Blocked);
    const places = new Map<number, number>();
    // A rank in MPI_Finalize only waits for the others to finish, so the trouble starts elsewhere.
    let rank: number | undefined =
      blocked.find((each) => chip.callInProgress(each)?.call !== 'MPI_Finalize') ?? blocked[0];
    for (; rank !== undefined && !places.has(rank); rank = this.awaitedBy(rank)) places.set(rank, places.size);
    const ranks = [...places.keys()];
    return rank === undefined ? { ranks, isCircle: false } : { ranks: ranks.slice(places.get(rank)), isCircle: true };
  }

  /** A line for each of the first and the last ranks of a chain. */
  links(ranks: readonly number[]): string[] {
    const line = (rank: number): string => `rank ${rank}: ${this.describe(rank, true)}`;
    if (ranks.length <= MOST_LINKS) return ranks.map(line);
    const skipped = `... ${counted(ranks.length - MOST_LINKS + 1, 'more rank')}, each waiting for the next ...`;
    return [...ranks.slice(0, MOST_LINKS - 3).map(line), skipped, ...ranks.slice(-2).map(line)];
  }

  /** The one rank for which a rank waits, if there is one. */
  awaitedBy(rank: number): number | undefined {
    const { chip } = this;
    const record = chip.activity[rank] === Activity.Blocked ? chip.callInProgress(rank) : undefined;
    if (record === undefined || record.call === 'MPI_Finalize') return undefined;
    return record.peer >= 0 && record.peer < chip.plan.ranks ? record.peer : undefined;
  }

  /** `cycle` is the next that the rank gets. */
  describe(rank: number, withPeer: boolean, cycle: number = this.chip.cycle): string {
    const { chip, source } = this;
    if (chip.activity[rank] === Activity.Exited) return `exited with status ${chip.exitCodes[rank]}`;
    if (chip.halted[rank] === 1) return `moving to another node, in ${placeText(ownPlace(source.backtrace(rank)))}`;
    const isBlocked = chip.activity[rank] === Activity.Blocked;
    const record = chip.callInProgress(rank);
    if (record === undefined) {
      const doing = chip.cores[rank].cycle > cycle ? 'sleeping' : 'computing';
      return `${isBlocked ? 'waiting for the NIC' : doing} in ${placeText(ownPlace(source.backtrace(rank)))}`;
    }
    const message = withPeer && isBlocked && record.call !== 'MPI_Finalize' ? messageText(record) : '';
    const caller = placeText(source.placeAt(record.returnAddress - CALL_BYTES));
    return `${isBlocked ? 'waiting' : 'working'} in ${printable(record.call)}${message}, called from ${caller}`;
  }
}
