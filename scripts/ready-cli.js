// Usage: node scripts/ready-cli.js [--force] [--no-install]
import { buildIfStale, installIfStale } from './ready.js';

if (!process.argv.includes('--no-install')) installIfStale();
await buildIfStale(process.argv.includes('--force'));
