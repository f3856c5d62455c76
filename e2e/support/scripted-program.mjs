// A program for the connector of that name, which takes the steps in options.list or options.read.
import { Buffer } from 'node:buffer';
import { spawn } from 'node:child_process';
import { appendFileSync, writeSync } from 'node:fs';
import process from 'node:process';
import { json } from 'node:stream/consumers';
import { setTimeout } from 'node:timers';

const request = await json(process.stdin);
const { log, list = [], read = [] } = request.options;
const note = (fields) => appendFileSync(log, `${JSON.stringify(fields)}\n`);

function write(descriptor, data) {
  const bytes = Buffer.from(data);
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      if (error.code !== 'EAGAIN') throw error;
    }
  }
}

const STEPS = {
  line: (value) => write(1, `${JSON.stringify(value)}\n`),
  ifAsked: (value) => request.names.includes(value.name) && STEPS.line(value),
  text: (text) => write(1, text),
  latin1: (text) => write(1, Buffer.from(text, 'latin1')),
  stderr: (text) => write(2, text),
  /** One line with a point for each of the last seconds of a range, the latest first. */
  countdown: ([name, end, count]) =>
    STEPS.line({ name, points: Array.from({ length: count }, (_, n) => [end - n, n]) }),
  flood([descriptor, text]) {
    for (;;) write(descriptor, text.repeat(10_000));
  },
  /** It shares the pipes, and would outlive its parent. */
  child: () => note({ child: spawn('sleep', ['300'], { stdio: 'inherit' }).pid }),
  exit: (code) => process.exit(code),
  kill: () => process.kill(process.pid, 'SIGKILL'),
  hang() {
    process.on('SIGTERM', () => undefined);
    return new Promise((resolve) => setTimeout(resolve, 300_000));
  },
};

note({ pid: process.pid, request, env: process.env, args: process.argv.slice(2) });
for (const [step, value] of request.op === 'list' ? list : read) await STEPS[step](value);
process.exit(0);
