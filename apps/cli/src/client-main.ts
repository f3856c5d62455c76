import { addApply } from './commands/apply';
import { addImport } from './commands/import';
import { addLs } from './commands/ls';
import { addPreview } from './commands/preview';
import { addProviders } from './commands/providers';
import { addQuery } from './commands/query';
import { addSearch } from './commands/search';
import { addCopyDatabase, addServe } from './commands/serve';
import { addUnusual } from './commands/unusual';
import { runProgram } from './program';

// The server's two commands are here for the help.
runProgram([
  addServe,
  addProviders,
  addSearch,
  addLs,
  addQuery,
  addUnusual,
  addPreview,
  addApply,
  addImport,
  addCopyDatabase,
]);
