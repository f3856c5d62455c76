import { addCopyDatabase, addServe } from './commands/serve';
import { runProgram } from './program';

runProgram([addServe, addCopyDatabase]);
