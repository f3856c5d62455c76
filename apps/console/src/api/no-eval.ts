import { config } from 'zod';

// Before any schema is made, or zod tries `new Function`, which the Content-Security-Policy forbids.
config({ jitless: true });
