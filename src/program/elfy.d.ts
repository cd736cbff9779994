// The parts of elfy's result that the loader uses. The package has no types of its own.
declare module 'elfy' {
  export interface ProgramHeader {
    type: string | undefined;
    offset: number;
    vaddr: number;
    filesz: number;
    memsz: number;
    flags: { r?: true; w?: true; x?: true };
    data: Uint8Array;
  }

  export interface SectionHeader {
    name: string;
    flags: Record<string, true | undefined>;
    addr: number;
    size: number;
    data: Uint8Array;
  }

  export interface Elf {
    type: string | undefined;
    entry: number;
    phoff: number;
    flags: number;
    body: { programs: ProgramHeader[]; sections: SectionHeader[] };
  }

  export function parse(file: Uint8Array): Elf;
}
