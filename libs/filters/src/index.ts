export { type Action, ACTIONS, type Rule, type Target, TARGETS } from './rule';
export { RewriteGrowthError, RuleChain } from './rule-chain';
