// A whole design as Verilog: one file for each module, with the hierarchy and the names of the description.
import type { Module } from '../graph/module.ts';
import { postOrder } from '../graph/order.ts';
import { type Face, ModuleWriter, OWN_NAME } from './module-writer.ts';
import { Names } from './names.ts';

/** How each file of a design begins. */
export const SIGNATURE = '// Written by manymips';

/** The text of files, by their names. */
export type Files = Record<string, string>;

export interface WrittenDesign {
  readonly files: Files;
  readonly top: Face;
  /** Those of its modules. */
  readonly names: Names;
}

export function sourceFile(text: string): string {
  return `${SIGNATURE} from a description in TypeScript.\n\`default_nettype none\n\n${text}\n\`default_nettype wire\n`;
}

/** Modules that share a name and a text are written once. Of those that share only the name, the later get a number. */
export function writeDesign(top: Module): WrittenDesign {
  // Each module has a file, and some file systems ignore case.
  const names = new Names((name) => name.toLowerCase());
  const topName = names.claim(top.name);
  const aroundTop = new Names();
  aroundTop.claim(topName);
  const files: Files = {};
  const faces = new Map<Module, Face>();
  const byContents = new Map<string, Face>();
  const faceOf = (module: Module): Face => faces.get(module) as Face;
  for (const module of postOrder([top], ({ instances }) => instances.map((instance) => instance.module))) {
    const writer = new ModuleWriter(module, faceOf, module === top ? aroundTop : undefined);
    const own = Object.entries({ [`${OWN_NAME}.v`]: sourceFile(writer.text()), ...writer.files });
    const contents = [module.name, ...own.flat()].join('\n');
    let face = byContents.get(contents);
    if (face === undefined) {
      const name = module === top ? topName : names.claim(module.name);
      face = { name, isClocked: writer.isClocked, ports: writer.ports, names: writer.names };
      byContents.set(contents, face);
      for (const [file, text] of own) files[file.replace(OWN_NAME, name)] = text.replaceAll(OWN_NAME, name);
    }
    faces.set(module, face);
  }
  return { files, top: faceOf(top), names };
}

/** NAME.v for each module, and NAME.MEMORY.hex for each memory that starts with many words. */
export function toVerilog(top: Module): Files {
  return writeDesign(top).files;
}
