// What a rank takes along when it moves, and what moving has cost. The fields of the figures are public.
import { Reg, STATE_BYTES } from '../cpu-mips/core-state.ts';
import { CONTROL_FLITS } from '../nic/mobility/dispatch.ts';
import { type Move, Phase } from '../nic/mobility/ledger.ts';
import { bindingBits } from '../nic/mobility/plan.ts';
import type { Chip } from './chip.ts';

/** Times are core cycles, and null for what had not happened when the run ended. */
export interface MoveFigures {
  readonly rank: number;
  /** Nodes. */
  readonly from: number;
  readonly to: number;
  readonly requestedAt: number;
  readonly haltedAt: number | null;
  readonly downtime: number | null;
  readonly stateBytes: number | null;
}

export interface MobilityFigures {
  readonly moves: readonly MoveFigures[];
  /** By rank, where it ended. */
  readonly nodes: readonly number[];
  /** Summed over the ranks, unfinished moves included. */
  readonly downtime: number;
  readonly forwards: number;
  readonly cacheHits: number;
  readonly holds: number;
  readonly peakProxyPackets: number;
  readonly lost: number;
  /** Packets that needed more than one journey, with means over all their journeys. */
  readonly detours: { readonly packets: number; readonly packetLatency: number | null; readonly hops: number | null };
  readonly control: Readonly<
    Record<'packets' | 'flits' | 'updates' | 'acknowledgements' | 'arrivals' | 'optimizations' | 'nacks', number>
  >;
  readonly state: { readonly packets: number; readonly flits: number };
  /** Of one NIC's binding cache and binding update list. */
  readonly storageBits: number;
}

/** Every node has the program's code already. */
export function bytesToMove({ plan, image, host, cores }: Chip, rank: number): number {
  const { memory, readOnly } = image.map;
  if (plan.mobility.copy === 'all') return STATE_BYTES + memory.end - memory.start;
  const heapEnd = host.heaps[rank].top;
  const stackStart = Math.min(Math.max(cores[rank].register(Reg.Sp) >>> 0, heapEnd), memory.end);
  return STATE_BYTES + (heapEnd - memory.start) - (readOnly.end - readOnly.start) + (memory.end - stackStart);
}

function figuresOfMove({ plan }: Chip, rankAt: ReadonlyMap<number, number>, move: Move): MoveFigures[] {
  const { sites } = plan.mobility;
  return sites.members[move.group]
    .filter((home) => rankAt.has(home))
    .map((home, place) => ({
      rank: rankAt.get(home) as number,
      from: sites.twin(home, move.from),
      to: sites.twin(home, move.to),
      requestedAt: move.requestedAt,
      haltedAt: move.phase === Phase.Waiting ? null : move.haltedAt,
      downtime: move.phase === Phase.Over ? move.resumedAt - move.haltedAt : null,
      stateBytes: move.stateBytes[place] ?? null,
    }));
}

/** Null if no move was asked for. */
export function mobilityFigures(chip: Chip): MobilityFigures | null {
  const ledger = chip.interconnect.nics.mobility?.ledger;
  if (ledger === undefined) return null;
  const { plan, cycle } = chip;
  const rankAt = new Map(plan.nodeOfRank.map((node, rank) => [node, rank]));
  const moves = ledger.moves.flatMap((move) => figuresOfMove(chip, rankAt, move));
  const { forwards, cacheHits, holds, peakProxyPackets, lost, detours, ...counts } = ledger.counts;
  const { updates, acknowledgements, arrivals, optimizations, nacks } = counts;
  const packets = updates + acknowledgements + arrivals + optimizations + nacks;
  const mean = (sum: number): number | null => (detours === 0 ? null : sum / detours);
  return {
    moves,
    nodes: chip.cores.map(({ rank }) => chip.nodeOf(rank)),
    downtime: moves.reduce((sum, { haltedAt, downtime }) => sum + (downtime ?? cycle - (haltedAt ?? cycle)), 0),
    forwards,
    cacheHits,
    holds,
    peakProxyPackets,
    lost,
    detours: { packets: detours, packetLatency: mean(counts.detourCycles), hops: mean(counts.detourHops) },
    control: { packets, flits: CONTROL_FLITS * packets, updates, acknowledgements, arrivals, optimizations, nacks },
    state: { packets: counts.statePackets, flits: counts.stateFlits },
    storageBits: bindingBits(plan.mobility.sites, plan.mobility),
  };
}
