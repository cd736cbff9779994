import type { StateRegistry } from '../../base/state.ts';

/** The events that a design counts: each one's name, and a line that says what it is. */
export type DeclaredCounters = Readonly<Record<string, string>>;

export interface Counter {
  value: number;
}

/** One counter for each that a design declares. Its parts fetch them by name when they are built. */
export class Counters {
  private readonly byName: Map<string, Counter> = new Map();

  constructor(declared: DeclaredCounters, state: StateRegistry) {
    for (const name of Object.keys(declared)) {
      const counter = { value: 0 };
      state.scope(name).track(counter, 'value');
      this.byName.set(name, counter);
    }
  }

  get(name: string): Counter {
    const counter = this.byName.get(name);
    if (counter === undefined) throw new Error(`the design does not declare the counter ${name}`);
    return counter;
  }

  read(): Record<string, number> {
    return Object.fromEntries([...this.byName].map(([name, { value }]) => [name, value]));
  }
}
