import { describe, expect, it } from 'vitest';
import { coerce, UserDocument } from '.';

const SHAPE = {
  properties: {
    on: { type: 'boolean' },
    size: { type: 'integer' },
    words: { type: 'array', items: { type: 'string' } },
  },
};
const CLEAN = 'on: true\nsize: 60\nwords:\n  - "007"\n  - "é"\n  - "no"\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');
const read = (content) => coerce(new UserDocument('f', Buffer.from(content)).content, SHAPE);

describe('a file reads like a clean one', () => {
  it.each([
    ['with a byte-order mark', `\ufeff${CLEAN}`],
    ['with CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['with CR', CLEAN.replaceAll('\n', '\r')],
    ['in UTF-16', utf16(`\ufeff${CLEAN}`)],
    ['in big-endian UTF-16 without a mark', utf16(CLEAN).swap16()],
    [
      'with yes, a quoted number, and text that looks like neither',
      'on: Yes\nsize: "60"\nwords: [007, é, no]',
    ],
    [
      'as JSON indented with tabs',
      JSON.stringify({ on: true, size: 60, words: ['007', 'é', 'no'] }, null, '\t'),
    ],
    ['with a merge key', '<<: {on: y, size: 60}\nwords: [007, é, no]'],
  ])('%s', (_, content) => {
    expect(read(content)).toEqual({ on: true, size: 60, words: ['007', 'é', 'no'] });
  });
});

describe('a fault has its line and cause, and quotes no value', () => {
  it.each([
    ['a:\n\tb: hunter2', /^f:2: .*tab/],
    ['a: 1\na: hunter2', /^f:2: .*twice/],
    ['a: 1\nb: *hunter2', /^f:2: .*quote marks/],
    ['a: 1\nb: !hunter2', /^f:2: .*quote marks/],
    ['a: &hunter2\nb: 1', /^f:1: .*quote marks/],
    ['a: {b: 1, c:hunter2}', /^f:1: .*needs a space/],
    ['a: @hunter2', /^f:1: .*quote marks/],
    ['a: &x [*x]', /^f:1: /],
    ['a: "\\.hunter2"', /^f:1: .*backslash/],
    ['a: “hunter2”', /^f:1: .*curly/],
    ['a: "x" hunter2', /^f:1: unexpected/],
    ['a:\u00a0hunter2\nb: 1', /^f:1: .*no-break space/],
    ['```yaml\na: 1\n```', /^f:1: .*fence/],
    ['// hunter2\n{"a": 1}', /^f:1: JSON has no comments/],
    ['a: 1\n---\nb: 2', /^f:2: .*second document/],
    [Buffer.from('a: 1\nb: hunter2é', 'latin1'), /^f: line 2 .*UTF-8/],
  ])('%j', (content, message) => {
    expect(() => read(content)).toThrow(message);
    expect(() => read(content)).not.toThrow('hunter2');
  });
});

it('placeOf gives the line of a field, or of what should hold it', () => {
  const document = new UserDocument('f', Buffer.from('# x\nlist:\n  - a: 1\n  - a: 2\n    b: 3\n'));
  expect(['list[1].b', 'list[1].c', 'list[7]'].map((field) => document.placeOf(field))).toEqual([
    'f:5',
    'f:4',
    'f:2',
  ]);
});
