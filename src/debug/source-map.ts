import { printable } from '../base/errors.ts';
import { Reg } from '../cpu-mips/core-state.ts';
import type { Chip } from '../machine/chip.ts';
import { hex } from '../memory/address-map.ts';
import { DebugInfo, RUNTIME_FOLDER } from '../program/debug-info.ts';
import type { SourceLine } from '../program/dwarf/line-table.ts';

/** From a call to its return address: the jump and its delay slot. */
export const CALL_BYTES = 8;
const MAX_FRAMES = 1_000_000;

/** A place in the code, with what is known of its source. */
export interface Place {
  readonly pc: number;
  readonly function: string | null;
  readonly file: string | null;
  readonly line: number | null;
  /** Whether it is in the C library or MPI. */
  readonly inRuntime: boolean;
}

/** "halo (stencil.c:88)", or as much of that as is known. */
export function placeText(place: Place): string {
  const where = place.file === null ? hex(place.pc) : `${place.file}:${place.line}`;
  return place.function === null ? where : `${place.function} (${where})`;
}

function placeOf(pc: number, name: string | undefined, source: SourceLine | undefined): Place {
  return {
    pc,
    function: name === undefined ? null : printable(name),
    file: source === undefined ? null : printable(source.path.replace(/.*[\\/]/, '')),
    line: source?.line ?? null,
    inRuntime: source?.path.startsWith(RUNTIME_FOLDER) ?? false,
  };
}

/** Turns a chip's addresses into places in the program's source. The chip's cores must be at its cycle. */
export class SourceMap {
  private loaded: DebugInfo | undefined;
  private readonly places: Map<number, Place[]> = new Map();

  constructor(private readonly chip: Chip) {}

  get info(): DebugInfo {
    this.loaded ??= new DebugInfo(this.chip.image.launch.program);
    return this.loaded;
  }

  placeAt(pc: number): Place {
    return this.placesAt(pc)[0];
  }

  /** Replaces each `{place:HEX}`, which holds a return address, with the file and line of that call. */
  expand(text: string): string {
    return text.replace(/\{place:([0-9a-f]{1,8})\}/g, (_, address) =>
      placeText({ ...this.placeAt(Number.parseInt(address, 16) - CALL_BYTES), function: null }),
    );
  }

  /** A rank's PC and then the calls that led there, as far as `main`. */
  backtrace(rank: number): Place[] {
    const { chip } = this;
    const core = chip.cores[rank];
    const memory = chip.memoryOf(rank);
    const registers = Array.from({ length: Reg.Ra + 1 }, (_, number) => core.register(number) >>> 0);
    const frames = [...this.placesAt(core.pc)];
    const innermostFrames = frames.length;
    // Without a rule for the innermost frame, it is taken to have no frame of its own, as after a wild call.
    let rule = this.info.frames.ruleAt(core.pc) ?? {
      register: Reg.Sp,
      offset: 0,
      saved: new Map(),
      hasNoCaller: false,
    };
    while (!rule.hasNoCaller && frames.length < MAX_FRAMES && frames[frames.length - 1].function !== 'main') {
      const frameAddress = registers[rule.register] + rule.offset;
      for (const [register, offset] of rule.saved) {
        if (!chip.image.map.canRead(frameAddress + offset, 4)) return frames;
        if (register <= Reg.Ra) registers[register] = memory.word(frameAddress + offset);
      }
      const makesProgress = frames.length === innermostFrames || frameAddress > registers[Reg.Sp];
      if (!makesProgress || !chip.image.map.canRead(registers[Reg.Ra] - CALL_BYTES, 4)) break;
      registers[Reg.Sp] = frameAddress;
      frames.push(...this.placesAt(registers[Reg.Ra] - CALL_BYTES));
      const next = this.info.frames.ruleAt(registers[Reg.Ra] - 1);
      if (next === undefined) break;
      rule = next;
    }
    return frames;
  }

  /** The place of an address, and then the inlined calls that it lies in, outwards. */
  placesAt(pc: number): Place[] {
    const places = this.places.get(pc) ?? this.lookUp(pc);
    this.places.set(pc, places);
    return places;
  }

  private lookUp(pc: number): Place[] {
    const calls = this.info.inlined.at(pc);
    const names = [...calls.map(({ callee }) => callee), this.info.functionAt(pc)];
    const sources = [this.info.lines.at(pc), ...calls.map(({ site }) => site)];
    return names.map((name, depth) => placeOf(pc, name, sources[depth]));
  }
}

/** The innermost place that the user wrote. */
export function ownPlace(frames: readonly Place[]): Place {
  return frames.find((place) => !place.inRuntime && place.function !== null) ?? frames[0];
}
