// A real Slurm of one node, on loopback, with all its files in one folder.
import { spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname, userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export async function until(what, isSo) {
  for (const deadline = Date.now() + 120_000; !isSo(); await sleep(100)) {
    if (Date.now() > deadline) throw new Error(`gave up waiting until ${what}`);
  }
}

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

function configuration(folder, [controllerPort, nodePort]) {
  const [host] = hostname().split('.');
  const { username } = userInfo();
  return `ClusterName=test
SlurmctldHost=${host}(127.0.0.1)
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=${username}
SlurmdUser=${username}
AuthType=auth/munge
AuthInfo=socket=${folder}/munge.sock
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/controller.pid
SlurmdPidFile=${folder}/node.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=${host} NodeAddr=127.0.0.1 CPUs=4 State=UNKNOWN
PartitionName=all Nodes=ALL Default=YES State=UP
`;
}

export async function startSlurm(folder) {
  // The daemons listen on the address of the host's name.
  const { address } = await lookup(hostname(), 4);
  if (!address.startsWith('127.'))
    throw new Error(`map ${hostname()} to 127.0.0.1 in /etc/hosts, so that Slurm stays on loopback`);
  const inFolder = (name) => join(folder, name);
  const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin`, SLURM_CONF: inFolder('slurm.conf') };
  chmodSync(folder, 0o755);
  for (const name of ['state', 'spool']) mkdirSync(inFolder(name));
  writeFileSync(env.SLURM_CONF, configuration(folder, await freePorts(2)));
  writeFileSync(inFolder('munge.key'), randomBytes(64), { mode: 0o600 });

  const daemons = [];
  const start = (program, ...args) => daemons.push(spawn(program, args, { env, stdio: 'ignore' }));
  const ask = (program, ...args) => spawnSync(program, args, { env, encoding: 'utf8' }).stdout.trim();
  const stop = async () => {
    for (const daemon of daemons.toReversed()) if (daemon.kill('SIGKILL')) await once(daemon, 'exit');
  };
  try {
    const files = { 'key-file': 'munge.key', socket: 'munge.sock', 'pid-file': 'munge.pid', 'seed-file': 'munge.seed' };
    start('munged', '--foreground', ...Object.entries(files).map(([flag, name]) => `--${flag}=${inFolder(name)}`));
    await until('munged listens', () => existsSync(inFolder('munge.sock')));
    start('slurmctld', '-D');
    start('slurmd', '-D');
    await until('the node is idle', () => ask('sinfo', '--noheader', '--format=%t') === 'idle');
  } catch (error) {
    await stop();
    throw error;
  }
  return { env, ask, stop };
}
