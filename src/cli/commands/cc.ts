import { runCompiler } from '../../toolchain/compile.ts';

export function main(args: string[]): Promise<number> {
  return runCompiler(args, 'inherit');
}
