// What the runs of the study of gated fat trees show.
import type { FigureName } from '../../compare/figures.ts';
import type { Row } from '../../compare/row.ts';
import type { ResultsByName } from '../study.ts';
import { type Change, curveName, fullLoadName, type Pattern, type Tree, type Variant } from './cases.ts';

export const treeName = (tree: Tree): string => `(${[...tree].join(',')})`;
export const saving = (row: Row | undefined): number => 100 * (1 - (row?.mean('gated_leakage_share') ?? Number.NaN));
export const compensated = (row: Row): number => 100 * (row.mean('asleep_share') - row.mean('uncompensated_share'));

export class Trials {
  constructor(private readonly results: ResultsByName) {}

  atFullLoad(variant: Variant, figure: FigureName, tree: Tree, change: Change = 'usual'): number {
    return this.results[fullLoadName(variant, tree, change)].rows[0].mean(figure);
  }

  /** Throughput as a multiple of NoPG's on the same tree. */
  share(variant: Variant, change: Change = 'usual', tree: Tree = '242'): number {
    return this.atFullLoad(variant, 'accepted_load', tree, change) / this.atFullLoad('NoPG', 'accepted_load', tree);
  }

  /** By rising load, as far as the network accepts it. */
  curve(variant: Variant, pattern: Pattern = 'uniform', change: Change = 'usual'): Row[] {
    const { rows } = this.results[curveName(variant, pattern, change)];
    return rows.filter((row) => row.ok && row.mean('accepted_load') >= 0.97 * row.mean('offered_load'));
  }

  atLoad(variant: Variant, load: number, change: Change = 'usual'): Row {
    return this.results[curveName(variant, 'uniform', change)].row({ load: String(load) });
  }

  /** LPort's figure less Orig's, at each load that both accept. */
  leads(figure: (row: Row) => number): number[] {
    const lport = this.curve('LPort');
    const leads = this.curve('Orig').map((row, at) => (lport[at] ? figure(lport[at]) - figure(row) : Number.NaN));
    return leads.length > 0 ? leads : [Number.NaN];
  }

  /** Why a bypass can beat the tree that is never gated. */
  spreading(variant: Variant): string {
    const [ungated, asleep] = [this.share(variant, 'ungated'), this.share(variant, 'asleep')].map((x) => x.toFixed(2));
    return (
      `The bypass also leads round busy outputs, which NoPG cannot: with no gating it gives ${ungated}x. ` +
      `If it leads only round sleeping ones (routing.bypassWhen=asleep), it gives ${asleep}x at 3 cycles.`
    );
  }
}
