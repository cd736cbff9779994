// Serves one GDB at a time, on loopback.
import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { setImmediate } from 'node:timers/promises';
import { InputError } from '../../base/errors.ts';
import type { ProgramRun } from '../../machine/program-run.ts';
import { Debuggee } from './debuggee.ts';
import { framed, PacketReader } from './packets.ts';
import { Stub } from './stub.ts';

export const LOOPBACK = '127.0.0.1';
/** How often a server with nothing to do asks whether it should stop. */
const POLL_MILLISECONDS = 100;
const MOST_UNANSWERED = 64;
const MOST_UNREAD_BYTES = 32 * 2 ** 20;

class Connection {
  readonly packets: string[] = [];
  isInterrupting: boolean = false;
  isClosed: boolean = false;
  private acknowledges: boolean = true;
  private lastSent: string = '';

  constructor(
    private readonly socket: Socket,
    onNews: () => void,
  ) {
    const reader = new PacketReader();
    socket.setNoDelay().setEncoding('latin1');
    socket.on('data', (text: string) => {
      for (const arrival of reader.read(text)) {
        if (arrival === 'interrupt') this.isInterrupting = true;
        else if (arrival === 'again') this.signal(this.lastSent);
        else if (arrival === 'garbled') this.signal('-');
        else this.accept(arrival.packet);
      }
      onNews();
    });
    socket.on('error', () => socket.destroy());
    socket.on('close', () => {
      this.isClosed = true;
      onNews();
    });
  }

  send(packet: string): void {
    this.lastSent = framed(packet);
    this.write(this.lastSent);
  }

  close(): void {
    this.socket.end();
    this.socket.unref();
  }

  private accept(packet: string): void {
    this.signal('+');
    if (packet === 'QStartNoAckMode') this.acknowledges = false;
    if (this.packets.push(packet) > MOST_UNANSWERED) this.socket.destroy();
  }

  private signal(text: string): void {
    if (this.acknowledges) this.write(text);
  }

  /** A peer that asks without reading the answers is dropped. */
  private write(text: string): void {
    if (this.socket.writableLength > MOST_UNREAD_BYTES) this.socket.destroy();
    if (!this.socket.destroyed) this.socket.write(text, 'latin1');
  }
}

export interface Visit {
  readonly elf: Uint8Array;
  /** Where the run is first shown. */
  readonly cycle: number;
  /** Whether the run waits there for GDB. */
  readonly waits: boolean;
  shouldStop(): boolean;
  /** Called often, to pass on what the program has printed. */
  flush(): void;
}

export class GdbServer {
  private connection: Connection | undefined;
  private wake: (() => void) | undefined;
  private debuggee!: Debuggee;
  private visit!: Visit;
  /** Whether GDB has the run in hand. */
  private isAttended: boolean = false;

  private constructor(private readonly server: Server) {
    server.on('connection', (socket) => {
      if (this.connection !== undefined) socket.destroy();
      else this.connection = new Connection(socket, () => this.wake?.());
    });
  }

  /** With port 0 the host picks a free one. */
  static async listen(port: number): Promise<GdbServer> {
    const server = createServer().listen(port, LOOPBACK);
    await once(server, 'listening').catch(({ code }: NodeJS.ErrnoException) => {
      const reason = code === 'EADDRINUSE' ? 'another program has it' : `the system refuses it (${code})`;
      throw new InputError(`cannot listen for GDB on port ${port}: ${reason}. Choose another, or 0 for any.`);
    });
    return new GdbServer(server);
  }

  get port(): number {
    return (this.server.address() as AddressInfo).port;
  }

  /** Whether what the run does now it has done before. */
  readonly isReplaying = (): boolean => this.debuggee.isReplaying;

  /** Call it at cycle 0, which is how far back the run can be taken. */
  adopt(run: ProgramRun): void {
    this.debuggee = new Debuggee(run, () => this.breath());
  }

  /** Returns, between two cycles, once the run has ended, GDB has killed it, or the visit should stop. */
  async serve(visit: Visit): Promise<'killed' | undefined> {
    const { debuggee } = this;
    this.visit = visit;
    this.isAttended = true;
    await debuggee.goTo(visit.cycle);
    let waits = visit.waits;
    let parting: Stub['parting'];
    while (!visit.shouldStop() && parting !== 'killed' && parting !== 'ended') {
      const { connection } = this;
      if (connection?.isClosed) this.connection = undefined;
      else if (connection?.packets.length) parting = await this.converse(connection);
      else if (waits && parting === undefined) await this.news();
      else if (debuggee.hasEnded) break;
      else await this.runAlone();
      waits ||= parting !== undefined;
    }
    debuggee.release();
    return parting === 'killed' ? parting : undefined;
  }

  close(): void {
    this.connection?.close();
    this.server.close();
  }

  private async runAlone(): Promise<void> {
    this.isAttended = false;
    await this.debuggee.resume(() => false);
  }

  /** A connection that breaks leaves the run where it is, for the next. */
  private async converse(connection: Connection): Promise<Stub['parting']> {
    const stub = new Stub(this.debuggee, this.visit.elf, (packet) => connection.send(packet));
    this.isAttended = true;
    while (stub.parting === undefined && !connection.isClosed && !this.visit.shouldStop()) {
      const packet = connection.packets.shift();
      if (packet === undefined) {
        await this.news();
        continue;
      }
      const reply = await stub.answer(packet);
      this.visit.flush();
      if (reply?.startsWith('T')) connection.isInterrupting = false;
      if (reply !== undefined) connection.send(reply);
    }
    this.debuggee.traps.clear();
    connection.close();
    this.connection = undefined;
    return stub.parting;
  }

  private news(): Promise<void> {
    this.visit.flush();
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, POLL_MILLISECONDS);
      this.wake = (): void => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  private async breath(): Promise<boolean> {
    this.visit.flush();
    await setImmediate();
    const { connection } = this;
    if (this.visit.shouldStop()) return true;
    if (connection === undefined) return false;
    return connection.isClosed || (this.isAttended ? connection.isInterrupting : connection.packets.length > 0);
  }
}
