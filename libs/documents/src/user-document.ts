import { messageOf } from '@metricat/base';
import {
  type Document,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  visit,
  type YAMLError,
} from 'yaml';
import { Written } from './coercion';
import { decodeText, EncodingError } from './text-decoding';

/** A file that cannot be read. The message starts with its name and, where there is one, the line. */
export class DocumentError extends Error {
  override readonly name = 'DocumentError';
}

const NEEDS_QUOTES = 'this value needs quote marks round it';

/** In place of the parser's messages that quote the text, which may be a password, or that give no cure. */
const FAULTS: Partial<Record<YAMLError['code'], string>> = {
  BAD_DQ_ESCAPE: 'within double quotes each backslash must be doubled; YAML can use single quotes instead',
  BAD_SCALAR_START: NEEDS_QUOTES,
  BAD_DIRECTIVE: 'a line cannot start with %',
  DUPLICATE_KEY: 'this key is given twice',
  MULTIPLE_DOCS: 'a second document starts here, but the file may hold only one',
  TAB_AS_INDENT: 'YAML is indented with spaces, but this line has a tab',
  TAG_RESOLVE_FAILED: NEEDS_QUOTES,
  UNEXPECTED_TOKEN: 'unexpected text: check the indentation, commas and quote marks',
};

/** What comes along when text is copied from a page. The parser stumbles on these with messages that hide the cause. */
const STOWAWAYS: [RegExp, string][] = [
  [/^[^#"'\n]*\u00a0/m, 'this line has a no-break space, which does not count as a space'],
  [/^```/m, "a code block's fence is not part of the file"],
  [/^[ \t]*\/[/*]/m, 'JSON has no comments, and those of YAML start with #'],
];

/** A YAML or JSON file as a person saved it. */
export class UserDocument {
  /** Each scalar in it is Written, for `coerce` to give it a type. */
  readonly content: unknown;
  private readonly lines = new LineCounter();
  private readonly document: Document;

  /** Throws a DocumentError. */
  constructor(
    readonly name: string,
    bytes: Uint8Array,
  ) {
    const text = this.decode(bytes).replace(/\r\n?/g, '\n');
    this.document = parseDocument(text, { lineCounter: this.lines, prettyErrors: false, merge: true });
    const [fault] = [...this.document.errors, ...this.document.warnings];
    for (const [pattern, problem] of fault ? STOWAWAYS : [])
      if (pattern.test(text)) throw this.faultAt(text.search(pattern), problem);
    if (fault) throw this.faultAt(fault.pos[0], FAULTS[fault.code] ?? fault.message);
    this.content = this.readContent();
  }

  /** `FILE:LINE` for a path such as `tokens[1].name`, or for as much of that path as there is. */
  placeOf(field: string): string {
    let node: unknown = this.document.contents;
    let marker = node;
    for (const key of field.match(/[^.[\]]+/g) ?? []) {
      const pair = isMap(node)
        ? node.items.find((item) => isScalar(item.key) && item.key.value === key)
        : undefined;
      node = isSeq(node) ? node.items[Number(key)] : pair?.value;
      marker = pair?.key ?? node ?? marker;
    }
    return this.placeAt(isNode(marker) ? marker.range?.[0] : 0);
  }

  private decode(bytes: Uint8Array): string {
    try {
      return decodeText(bytes);
    } catch (error) {
      throw error instanceof EncodingError ? new DocumentError(`${this.name}: ${error.message}`) : error;
    }
  }

  private readContent(): unknown {
    visit(this.document, {
      Alias: (_, alias, ancestors) => {
        const target = alias.resolve(this.document);
        if (!target || ancestors.includes(target)) throw this.faultAt(alias.range?.[0], NEEDS_QUOTES);
      },
      Pair: (_, { key, value }) => {
        const isBare = value === null || (isScalar(value) && value.source === '');
        if (isBare && isScalar(key) && key.type === 'PLAIN' && key.source?.includes(':'))
          throw this.faultAt(key.range?.[0], 'the colon after a key needs a space after it');
      },
      Scalar: (role, scalar) => {
        if (scalar.anchor && scalar.source === '') throw this.faultAt(scalar.range?.[0], NEEDS_QUOTES);
        if (role === 'key') return;
        if (scalar.type === 'PLAIN' && /^[“”„‘’].*[“”‘’],?$/.test(scalar.source ?? ''))
          throw this.faultAt(scalar.range?.[0], 'these quote marks are curly: use straight ones');
        scalar.value = new Written(scalar.source ?? '', scalar.value);
      },
    });
    try {
      return this.document.toJS({ maxAliasCount: 10_000 });
    } catch (error) {
      throw this.faultAt(0, messageOf(error));
    }
  }

  private placeAt(offset = 0): string {
    return `${this.name}:${Math.max(this.lines.linePos(offset).line, 1)}`;
  }

  private faultAt(offset: number | undefined, problem: string): DocumentError {
    return new DocumentError(`${this.placeAt(offset)}: ${problem}`);
  }
}
