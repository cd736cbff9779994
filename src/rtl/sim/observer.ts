// The running code keeps no wire. To show them, a unit gets a second function, which is compiled when it is first needed.
import type { Signal } from '../graph/signals.ts';
import type { Machine, Site } from './machine.ts';
import type { Store, Unit } from './unit.ts';
import { wordWidths } from './vectors.ts';
import type { Slot } from './words.ts';

/** A signal of a unit, and where it is left for the instance that was looked at last. */
export interface Shown {
  readonly path: string;
  readonly signal: Signal;
  readonly slots: readonly Slot[];
}

interface View {
  readonly signals: readonly Shown[];
  readonly compute: (base: number) => void;
  /** The instance whose signals its slots hold. */
  site: Site | undefined;
}

export class Observer {
  private readonly views: Map<Unit, View> = new Map();

  constructor(private readonly machine: Machine) {}

  signalsOf({ unit }: Site): readonly Shown[] {
    return this.viewOf(unit).signals;
  }

  /** The state or an input has changed. */
  forget(): void {
    for (const view of this.views.values()) view.site = undefined;
  }

  /** Fills the slots of an instance's signals. */
  show(site: Site): void {
    const view = this.viewOf(site.unit);
    if (view.site === site) return;
    if (site.parent !== undefined) this.show(site.parent);
    view.compute(site.base);
    view.site = site;
  }

  private viewOf(unit: Unit): View {
    const known = this.views.get(unit);
    if (known !== undefined) return known;
    const stores: Store[] = [...unit.feed];
    const signals = unit.signals().map(({ path, signal, vector }): Shown => {
      const slots = wordWidths(signal.width).map((width) => ({
        offset: this.machine.storage.allocate(4),
        width,
        isShared: true,
      }));
      for (const [index, slot] of slots.entries()) stores.push({ slot, value: vector[index], tests: [] });
      return { path, signal, slots };
    });
    const view = { signals, compute: this.machine.compileStores(stores), site: undefined };
    this.views.set(unit, view);
    return view;
  }
}
