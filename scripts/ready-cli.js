// Usage: node scripts/ready-cli.js [--force] [--no-install] [--types]
import { buildIfStale, declareTypes, installIfStale } from './ready.js';

if (!process.argv.includes('--no-install')) installIfStale();
await buildIfStale(process.argv.includes('--force'));
if (process.argv.includes('--types')) declareTypes();
