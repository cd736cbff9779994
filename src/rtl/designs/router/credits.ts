import { indexBits, type Module, module, mux, oneHot } from '../../index.ts';
import { type CreditShape, onlyIf, type RouterParameters, shapesOf } from './parameters.ts';

type CreditsPorts = { claimed: number; sent: CreditShape; credit: CreditShape; free: number; room: number };

/** What a sender knows of the VCs beyond its link: the sets of those that no packet holds, and of those with room. */
export function credits(parameters: RouterParameters): Module<CreditsPorts> {
  const { vcs, bufferFlits, waitForTailCredit } = parameters;
  const { credit } = shapesOf(parameters);
  const ports = { inputs: { claimed: vcs, sent: credit, credit }, outputs: { free: vcs, room: vcs } };
  return module('credits', ports, ({ claimed, sent, credit, ...io }, m) => {
    const [held, full] = [m.register('held', vcs), m.register('full', vcs)];
    const spent = m.memory('spent', { words: vcs, width: indexBits(bufferFlits + 1) });
    io.free.assign(held.not());
    io.room.assign(full.not());

    m.when(sent.valid.or(credit.valid), () => {
      const cancel = m.name('cancel', sent.valid.and(credit.valid).and(sent.vc.eq(credit.vc)));
      const count = m.name('count', spent.read(sent.vc).add(1));
      m.when(sent.valid.and(cancel.not()), () => spent.write(sent.vc, count));
      m.when(credit.valid.and(cancel.not()), () => spent.write(credit.vc, spent.read(credit.vc).sub(1)));
      const filled = mux(sent.valid.and(count.eq(bufferFlits)), oneHot(sent.vc, vcs), 0);
      full.set(full.or(filled).and(onlyIf(credit.valid, oneHot(credit.vc, vcs)).not()));
    });
    const last = waitForTailCredit ? credit : sent;
    const released = m.name('released', onlyIf(last.valid.and(last.tail), oneHot(last.vc, vcs)));
    held.set(held.or(claimed).and(released.not()));
  });
}
