import { type AccountParser, accountFromAny } from "@cosmjs/stargate";

const permanentlyLocked = "/cosmos.vesting.v1beta1.PermanentLockedAccount";
const delayed = "/cosmos.vesting.v1beta1.DelayedVestingAccount";

/** CosmJS's parser, and the one kind of vesting account that it lacks. That kind has the fields of a delayed one. */
export const accountParser: AccountParser = (account) =>
  accountFromAny(account.typeUrl === permanentlyLocked ? { ...account, typeUrl: delayed } : account);
