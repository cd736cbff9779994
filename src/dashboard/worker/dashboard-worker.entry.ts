// The thread in which a watched run is simulated.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { asInputError } from '../../toolchain/plugins/known-designs.ts';
import type { Order, Report, WorkerStart } from '../protocol.ts';
import { Driver } from './driver.ts';
import { ProgramSubject } from './program-subject.ts';
import { TrafficSubject } from './traffic-subject.ts';

const port = parentPort as MessagePort;
const report = (message: Report): void => port.postMessage(message);

// An error's class does not survive the way to the other thread, so bad input is told apart here.
process.on('uncaughtException', (error) => {
  const refusal = asInputError(error);
  if (refusal === undefined) throw error;
  report({ type: 'refusal', message: refusal.message });
  process.exit();
});

const { job, pace, bell } = workerData as WorkerStart;
const subject = job.kind === 'program' ? new ProgramSubject(job) : new TrafficSubject(job);
const driver = new Driver(subject, pace, bell, report);
port.on('message', (order: Order) => driver.obey(order));
