// Random programs whose ranks read and write the same 256 bytes that their DMAs do, and whose control flow follows
// that data. An error of one cycle anywhere changes what they compute.
import { assemble } from '../support/assembler.ts';
import { DMA, NIC } from '../support/machine.ts';
import { choices } from '../support/random.ts';

const ROUTERS = ['ibr3', 'ibr5', 'ideal', 'single-cycle', 'dsb-bypass2'];

function steps({ pick, below, chance }, ranks) {
  const t = () => `$t${below(6)}`;
  const at = (bytes) => `${bytes * below(128 / bytes)}($s0)`;
  const dma = (bits) => `
    andi $k0, ${t()}, ${ranks - 1}; sw $k0, ${NIC.peer}
    addiu $k0, $s0, ${below(128)}; sw $k0, ${NIC.remote}; addiu $k0, $s0, ${below(128)}; sw $k0, ${NIC.local}
    li $k0, ${bits | below(chance(0.5) ? 12 : 128)}; sw $k0, ${NIC.command}`;
  const computing = [
    () => `lw $k0, ${at(4)}; addu ${t()}, ${t()}, $k0`,
    () => `lbu $k0, ${at(1)}; xor ${t()}, ${t()}, $k0`,
    () => `sw ${t()}, ${at(4)}`,
    () => `sb ${t()}, ${at(1)}`,
    () => `swl ${t()}, ${at(1)}`,
    () => `ldc1 $f0, ${at(8)}; add.d $f2, $f2, $f0; sdc1 $f2, ${at(8)}`,
    () => `mul ${t()}, ${t()}, $s2; addiu $t0, $t0, 12345`,
    () => `divu $0, ${t()}, $s2; mflo $k0; addu $t1, $t1, $k0`,
    () => `rdhwr $k0, $2; addu ${t()}, ${t()}, $k0`,
    () => `slti $0, $0, ${0x4d00 + below(2)}`,
    () => `jal leaf; sw ${t()}, ${at(4)}`,
  ];
  const communicating = [
    () => dma(pick([0, DMA.notifyPeer, DMA.notifySent, DMA.notifyDone])),
    () => dma(DMA.get),
    () => `${dma(DMA.get | DMA.notifyDone)}; lw $k0, ${NIC.eventWait}; addu $t2, $t2, $k0`,
    () => `lw $k0, ${pick([NIC.event, NIC.cycleLow, NIC.unfinished, NIC.finishWait])}; addu ${t()}, ${t()}, $k0`,
    () => `li $a0, 1; addiu $a1, $s0, ${below(200)}; li $a2, 9; li $v0, 4004; syscall`,
  ];
  return Array.from({ length: 24 }, (_, index) => {
    const compute = () => pick(computing)();
    if (chance(0.35)) return pick(communicating)();
    if (chance(0.3))
      return `andi $k0, ${t()}, 4; ${pick(['beq', 'bnel'])} $k0, $0, skip${index}; addiu $t3, $t3, 1; ${compute()}; skip${index}:`;
    if (chance(0.5)) return compute();
    const body = [compute(), compute(), compute()].join('\n');
    return `andi $k1, ${t()}, ${pick([7, 63, 255])}; loop${index}: ${body}; bne $k1, $0, loop${index}; addiu $k1, $k1, -1`;
  });
}

export function racingProgram(seed) {
  const random = choices(seed);
  const { pick, chance, below } = random;
  const ranks = pick([2, 4, 8]);
  const ending = ['exit 0', 'exit 0', 'li $a0, 3; li $v0, 8001; syscall', 'sw $0, 0($0)'][seed % 4];
  const source = `
    li $s0, data; li $s1, 6; li $s2, 0x9e3779b1; lw $t0, ${NIC.rank}
    ${[1, 2, 3, 4, 5].map((n) => `addiu $t${n}, $t${n - 1}, ${n}; mul $t${n}, $t${n}, $s2; rotr $t${n}, $t${n}, 13`).join('\n')}
    round: ${steps(random, ranks).join('\n')}
    bne $s1, $0, round; addiu $s1, $s1, -1
    ${ending}
    leaf: addiu $sp, $sp, -16; sw $t4, 4($sp); sw $t5, 8($sp); lw $t4, 8($sp); lw $t5, 4($sp); jr $ra; addiu $sp, $sp, 16`;
  const settings = {
    ranks,
    seed,
    'router.name': pick(ROUTERS),
    placement: pick(['linear', 'shuffled']),
    'link.flitBits': pick([32, 32, 64, 128]),
    'nic.commands': pick([1, 8]),
    'nic.outstanding': pick([1, 16]),
    'clock.nocMHz': pick([1000, 1000, 450, 1700]),
    ...(chance(0.4) ? { 'core.multiplyCycles': 3, 'core.divideCycles': 17, 'core.floatCycles': 2 } : {}),
  };
  return {
    file: assemble(
      source,
      Uint8Array.from({ length: 256 }, () => below(256)),
    ).file,
    settings,
  };
}
