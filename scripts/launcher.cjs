#!/usr/bin/env node
// The build copies this to dist/manymips.js. It runs the bundle with the bytecode that V8 made for it during the build,
// which saves a third of a short run. Another version of Node ignores that cache and compiles as usual.
const { existsSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

/** @param {string} url @returns {Promise<unknown>} */
const importModule = (url) => import(url);
const bundle = join(__dirname, 'bundle.js');
const cache = join(__dirname, 'bundle.cache');
const script = new Script(`(function (require, bundleUrl, importModule) {${readFileSync(bundle, 'utf8')}\n})`, {
  // The cache keeps this name, so it must not be a path of the computer that made the package.
  filename: 'manymips/dist/bundle.js',
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});
if (process.env.MANYMIPS_WRITE_BYTECODE) process.on('exit', () => writeFileSync(cache, script.createCachedData()));
script.runInThisContext()(require, pathToFileURL(bundle).href, importModule);
