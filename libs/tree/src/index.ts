export { expandGlobs, findNodes } from './find';
export type { TreeNode } from './findings';
export { allPaths, withPaths } from './paths';
export { selectSeries, taggedNames } from './select-series';
export { sorted, sortedSet } from './sorting';
export { collect, filtered, firstOf, hasAny, mapped, type Stream } from './stream';
export { countedValues, tagKeys, tagValues } from './tags/tag-lists';
