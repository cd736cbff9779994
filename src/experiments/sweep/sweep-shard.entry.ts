// One task of a Slurm array: node sweep-shard.mjs BATCH SHARD THREADS
import { readFileSync } from 'node:fs';
import { deserialize } from 'node:v8';
import { installPlugin } from '../../toolchain/plugins/known-designs.ts';
import { buildDigest } from './digest.ts';
import { shardOf } from './plan.ts';
import { runJobs } from './pool.ts';
import type { Batch } from './slurm.ts';
import { RunStore } from './store.ts';

const [path, shard, threads] = process.argv.slice(2);
const batch: Batch = deserialize(readFileSync(path));
if (batch.build !== buildDigest()) {
  console.error('manymips has changed since this array was submitted. Run the same command again.');
  process.exit(1);
}
process.chdir(batch.workingFolder);
for (const plugin of batch.plugins) installPlugin(plugin);
const store = new RunStore(batch.storeFolder, batch.timeoutSeconds);
// Slurm may start a task again after a node has failed.
const jobs = shardOf(batch.jobs, Number(shard), batch.shards).filter(({ key }) => store.read(key) === undefined);
await runJobs(jobs, {
  threads: Number(threads),
  timeoutSeconds: batch.timeoutSeconds,
  onRecord(job, record): void {
    console.log(`${job.key} ${record.status} ${record.host.seconds.toFixed(1)} s ${record.message ?? ''}`);
    if (record.status === 'error') process.exitCode = 1;
    else store.save(record);
  },
});
