import { Admission, type AdmissionMaker, type BufferRules } from './admission.ts';
import { Flit } from './flit.ts';
import type { Links } from './links.ts';
import type { Site } from './site.ts';

/**
 * Xon/Xoff flow control. A router's channel signals off when it has just enough room left for the flits that may
 * still come, and on when it has more. So it must be at least as deep as a flit's and a signal's delays together.
 * Terminals give credits as ever.
 */
class OnOffAdmission extends Admission {
  /** The flits that each of the routers' channels can take before it signals off. */
  private readonly slack: Int32Array;

  constructor(site: Site, links: Links, rules: BufferRules) {
    super(site, links, rules);
    const { wiring, state } = site;
    this.room.fill(1, 0, wiring.routerChannels);
    this.slack = state.int32('slack', wiring.routerChannels);
    for (let channel = 0; channel < wiring.routerChannels; channel++) {
      const port = channel >> wiring.vcShift;
      this.slack[channel] = rules.bufferFlits - (links.flightCycles[port] + links.signalCycles[port] - 1);
    }
  }

  override get flowControl(): 'on/off' {
    return 'on/off';
  }

  override arrived(channel: number): void {
    if (--this.slack[channel] === 0) this.signal(channel, -1, 0);
  }

  override left(channel: number, flit: number): void {
    if (channel >= this.slack.length) super.left(channel, flit);
    else if (this.slack[channel]++ === 0) this.signal(channel, 1, flit);
    else if (flit & Flit.Tail) this.signal(channel, 0, flit);
  }

  protected override spend(channel: number): void {
    if (channel >= this.slack.length) super.spend(channel);
  }
}

export const onOff: AdmissionMaker = (site, links, rules) => new OnOffAdmission(site, links, rules);
