export { type Action, ACTIONS, type Rule, type Target, TARGETS } from './rule';
export { MAX_WORKING_LENGTH, RuleChain } from './rule-chain';
