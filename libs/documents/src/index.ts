export { coerce, type Shape, Written } from './coercion';
export { decodeText, EncodingError } from './text-decoding';
export { DocumentError, UserDocument } from './user-document';
