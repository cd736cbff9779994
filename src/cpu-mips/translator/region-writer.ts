import { encodeModule, Type } from '../../base/wasm/encoding.ts';
import { add, and, at, equal, type I32, type Int, int, load, shiftRight, WORD } from '../../base/wasm/expressions.ts';
import { FunctionWriter, type Label, type Local } from '../../base/wasm/function-writer.ts';
import { type Reg, State } from '../core-state.ts';
import { RUN_SIGNATURE } from '../interpreter.ts';
import { ENTRY_BITS, RegionExit, type Target, TextRecord } from '../target.ts';
import { textRecordOf } from '../text-records.ts';
import { type RegionFrame, writeBlock } from './block-writer.ts';
import { type Flow, type FlowNode, isDirect } from './flow.ts';

/** The places that any block can branch to. */
interface Ways {
  readonly out: Label;
  /** Goes to the entry whose number is in `entry`. */
  readonly dispatch: Label;
  /** Goes to the address in `jumpTarget`. */
  readonly lookUp: Label;
}

class RegionWriter implements RegionFrame {
  readonly writer: FunctionWriter = new FunctionWriter(RUN_SIGNATURE);
  readonly base: I32 = this.writer.parameters[0];
  readonly left: Local = this.writer.parameters[1];
  private readonly entry: Local = this.writer.parameters[2];
  readonly log: Local = this.writer.parameters[3];
  private readonly jumpTarget: Local = this.writer.local(Type.I32);
  private readonly registers: Map<Reg, Local> = new Map();
  private readonly joinLabels: Map<FlowNode, Label> = new Map();
  private readonly loopLabels: Map<FlowNode, Label> = new Map();
  /** The nodes whose code is being written, innermost last. */
  private readonly path: FlowNode[] = [];
  private ways!: Ways;

  constructor(
    readonly target: Target,
    private readonly flow: Flow,
    private readonly slot: number,
  ) {}

  write(): WebAssembly.Module {
    const { writer } = this;
    writer.block((out) =>
      writer.loop((dispatch) => {
        writer.block((lookUp) => {
          this.ways = { out, dispatch, lookUp };
          this.withJoins(this.flow.joins, () =>
            writer.switch(this.entry, this.flow.entries, (node) => this.enter(node)),
          );
        });
        this.writeLookUp();
      }),
    );
    writer.store(WORD, at(this.base, State.LogTop), this.log);
    writer.return(this.left);
    return encodeModule([], [{ name: 'region', signature: RUN_SIGNATURE, body: writer.finish() }]);
  }

  localOf(register: Reg): Local {
    const local = this.registers.get(register) ?? this.writer.local(Type.I32);
    this.registers.set(register, local);
    return local;
  }

  exit(reason: RegionExit, pc: Int, nextPc: Int): void {
    this.writer.store(WORD, at(this.base, State.Pc), int(pc));
    this.writer.store(WORD, at(this.base, State.NextPc), int(nextPc));
    this.writer.store(WORD, at(this.base, State.RegionExit), int(reason));
    this.writer.branch(this.ways.out);
  }

  carriedTo(destination: I32): ReadonlySet<Reg> | undefined {
    const [from, to] = this.edgeTo(destination);
    return to !== undefined && isDirect(from, to) ? to.unsavedIn : undefined;
  }

  goTo(destination: I32): void {
    const [from, to] = this.edgeTo(destination);
    if (to === undefined) {
      this.writer.set(this.jumpTarget, destination);
      this.writer.branch(this.ways.lookUp);
    } else if (!isDirect(from, to)) {
      this.writer.set(this.entry, int(to.entry as number));
      this.writer.branch(this.ways.dispatch);
    } else if (to.order <= from.order) {
      this.writer.branch(this.loopLabels.get(to) as Label);
    } else {
      this.goForward(to);
    }
  }

  private edgeTo({ constant }: I32): [from: FlowNode, to: FlowNode | undefined] {
    return [this.path[this.path.length - 1], constant === undefined ? undefined : this.flow.nodes.get(constant >>> 0)];
  }

  /** Goes on at the jump's target: in this region, in another, or failing both in the interpreter. */
  private writeLookUp(): void {
    const { writer, jumpTarget } = this;
    const record = textRecordOf(this.target, jumpTarget);
    writer.when(equal(record.isMissing, 0), () => {
      const found = writer.variable(load(WORD, at(record.address, TextRecord.Entry)));
      const slot = writer.variable(shiftRight(found, ENTRY_BITS));
      writer.set(this.entry, and(found, (1 << ENTRY_BITS) - 1));
      writer.branchIf(equal(slot, this.slot), this.ways.dispatch);
      writer.when(slot, () => writer.tailCallSibling(slot));
    });
    this.exit(RegionExit.Jump, jumpTarget, add(jumpTarget, 4));
  }

  private enter(node: FlowNode): void {
    for (const register of node.liveIn) {
      this.writer.set(this.localOf(register), load(WORD, at(this.base, State.Registers + 4 * register)));
    }
    this.goForward(node);
  }

  private goForward(node: FlowNode): void {
    if (node.forwardEdges > 1) this.writer.branch(this.joinLabels.get(node) as Label);
    else this.writeNode(node);
  }

  /** Writes `inner`, and then each of `joins` just behind a block that the code before it can branch out of. */
  private withJoins([last, ...earlier]: readonly FlowNode[], inner: () => void): void {
    if (last === undefined) {
      inner();
      return;
    }
    this.writer.block((label) => {
      this.joinLabels.set(last, label);
      this.withJoins(earlier, inner);
    });
    this.writeNode(last);
  }

  private writeNode(node: FlowNode): void {
    const { writer } = this;
    const body = (): void => {
      this.path.push(node);
      writeBlock(this, node);
      this.path.pop();
    };
    if (!node.isLoopHeader) {
      this.withJoins(node.joins, body);
      return;
    }
    writer.loop((label) => {
      this.loopLabels.set(node, label);
      this.withJoins(node.joins, body);
    });
  }
}

/** A module that exports `region`, for the given slot of the table. */
export function compileRegion(target: Target, flow: Flow, slot: number): WebAssembly.Module {
  return new RegionWriter(target, flow, slot).write();
}
