import { printable } from '../base/errors.ts';
import { Reg } from '../cpu-mips/core-state.ts';
import type { Chip } from '../machine/chip.ts';
import { hex } from '../memory/address-map.ts';
import { DebugInfo, RUNTIME_FOLDER } from '../program/debug-info.ts';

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

/** Turns a chip's addresses into places in the program's source. The chip's cores must be at its cycle. */
export class SourceMap {
  private loaded: DebugInfo | undefined;
  private readonly places: Map<number, Place> = new Map();

  constructor(private readonly chip: Chip) {}

  private get info(): DebugInfo {
    this.loaded ??= new DebugInfo(this.chip.image.launch.program);
    return this.loaded;
  }

  placeAt(pc: number): Place {
    const place = this.places.get(pc) ?? this.lookUp(pc);
    this.places.set(pc, place);
    return place;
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
    const frames = [this.placeAt(core.pc)];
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
      const makesProgress = frames.length === 1 || frameAddress > registers[Reg.Sp];
      if (!makesProgress || !chip.image.map.canRead(registers[Reg.Ra] - CALL_BYTES, 4)) break;
      registers[Reg.Sp] = frameAddress;
      frames.push(this.placeAt(registers[Reg.Ra] - CALL_BYTES));
      const next = this.info.frames.ruleAt(registers[Reg.Ra] - 1);
      if (next === undefined) break;
      rule = next;
    }
    return frames;
  }

  private lookUp(pc: number): Place {
    const source = this.info.lines.at(pc);
    const name = this.info.functionAt(pc);
    return {
      pc,
      function: name === undefined ? null : printable(name),
      file: source === undefined ? null : printable(source.path.replace(/.*[\\/]/, '')),
      line: source?.line ?? null,
      inRuntime: source?.path.startsWith(RUNTIME_FOLDER) ?? false,
    };
  }
}

/** The innermost place that the user wrote. */
export function ownPlace(frames: readonly Place[]): Place {
  return frames.find((place) => !place.inRuntime && place.function !== null) ?? frames[0];
}
