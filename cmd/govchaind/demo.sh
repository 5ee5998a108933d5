#!/usr/bin/env bash
# Shows a privately lent stake overturn an x/gov proposal, on a throwaway chain. It needs govchaind on the PATH.
set -euo pipefail
work=$(mktemp -d)
export KITED_HOME=$work/chain
cd "$work"
govchaind localnet --delegates 2 --accounts 1 --voting-period 20s >log 2>&1 &
chain=$!
trap 'kill $chain 2>/dev/null; wait; rm -rf "$work"' EXIT

show() { echo "   \$ govchaind $*" && govchaind "$@" | sed 's/^/     /'; }
send() { echo "   \$ govchaind tx $*" && { govchaind tx "$@" -y >out 2>&1 || { cat out >&2 && exit 1; }; }; }
await() {
  until "$@" >/dev/null 2>&1; do
    kill -0 $chain 2>/dev/null || { cat log >&2 && exit 1; }
    sleep 1
  done
}
ended() { govchaind query gov proposal 1 | grep -E 'STATUS_(PASSED|REJECTED)'; }

echo "Starting a chain with x/gov, one validator and two delegates…"
await grep "is running" log

printf '\n1. user0 stakes with the validator, and lends the power of that stake to a delegate. The chain does not show which.\n\n'
send staking delegate validator0 5000kite --from user0
send kite delegate delegate1 100% --staked --from user0

printf "\n2. On an ordinary proposal, the validator votes no. Without Kite, user0's stake would follow it.\n\n"
echo '{"title": "Fund the audit", "summary": "A text proposal", "metadata": "none", "deposit": "1000000ukite"}' >proposal.json
send gov submit-proposal proposal.json --from user0
send gov vote 1 no --from validator0
send gov vote 1 no --from delegate0
send gov vote 1 yes --from delegate1

printf '\n3. The vote ends, and the committee compares the totals without decrypting them.\n\n'
await ended
show query kite gov-count 1
printf '\n4. No token voted yes in public, and x/gov says:\n\n'
ended | grep PASSED
