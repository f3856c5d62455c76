// Preloaded into each thread of the server: notes in the file BYTECODE_USE whether V8 took each bundle's bytecode.
const { appendFileSync } = require('node:fs');
const { basename } = require('node:path');
const vm = require('node:vm');

vm.Script = class extends vm.Script {
  constructor(source, options) {
    super(source, options);
    const use = this.cachedDataRejected === false ? 'used' : 'unused';
    appendFileSync(process.env.BYTECODE_USE, `${basename(options.filename)} ${use}\n`);
  }
};
