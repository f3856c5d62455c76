#!/usr/bin/env node
import { createRequire } from 'node:module';

// The build makes a bundle of each, so that neither a server nor a client loads the other's code.
const isServer = ['serve', 'copy-database'].includes(process.argv[2] ?? '');
createRequire(__filename)(isServer ? './server-main.js' : './client-main.js');
