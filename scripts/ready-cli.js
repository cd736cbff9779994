// Usage: node scripts/ready-cli.js [--force] [--trust-install] [--types]
import { buildIfStale, declareTypes, hasBuildTools, installIfStale } from './ready.js';

// npm prepares a git URL by a second npm, which inherits --global and so links a temporary clone in the package's place.
const { _PACOTE_NO_PREPARE_: gitUrls, npm_config_global: isGlobal, npm_config_install_links: copies } = process.env;
if (gitUrls && isGlobal === 'true' && copies !== 'true') {
  console.error('manymips: npm cannot build a global package from a git URL by default. Add --install-links.');
  process.exit(1);
}
// npm has installed the dependencies before it runs "prepare", except for a global install from a git URL or a folder.
if (!(process.argv.includes('--trust-install') && hasBuildTools())) installIfStale();
await buildIfStale(process.argv.includes('--force'));
if (process.argv.includes('--types')) declareTypes();
