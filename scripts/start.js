// `npm start`: makes the checkout ready and runs manymips. Without arguments it runs the four thesis applications.
import { buildIfStale, installIfStale } from './ready.js';

installIfStale();
await buildIfStale(false);
// npm moves to the package's folder, but the user's paths are relative to where the command was typed.
if (process.env.INIT_CWD) process.chdir(process.env.INIT_CWD);
if (process.argv.length === 2) process.argv.push('demo');
await import(new URL('../dist/manymips.js', import.meta.url).href);
