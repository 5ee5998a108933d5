package keeper_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"cosmossdk.io/math"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/keeper/internal/ledger"
	"github.com/kitevote/kite/x/kite/types"
)

// ledgerSlots fall in three pages.
var ledgerSlots = []uint32{0, 15, 16, 40}

// plainVector stands for a proven one: the ledger only adds and subtracts.
func plainVector(powers ...uint64) elgamal.Vector {
	vector := make(elgamal.Vector, len(powers))
	for i, power := range powers {
		vector[i] = elgamal.Plain(power)
	}
	return vector
}

func (p *parts) holdings(t *testing.T, holder string) ledger.Holdings {
	t.Helper()
	held, err := p.ledger.Holdings(p.ctx, holder)
	if !types.ErrNoDelegation.Is(err) {
		require.NoError(t, err)
	}
	return held
}

// lend stores d with a vector over ledgerSlots. multiplier is for a general delegation that has parts.
func (p *parts) lend(t *testing.T, d types.Delegation, multiplier uint64, weights ...uint64) {
	t.Helper()
	vector := plainVector(weights...)
	d.AnonymitySet, d.Vector = ledgerSlots, vector.Bytes()
	held := p.holdings(t, d.Delegator)
	next := held.With(d)
	if d.Topic == "" && d.Parts > 0 {
		next.Follower = &types.Follower{Address: d.Delegator, Parts: d.Parts, Multiplier: multiplier}
	}
	require.NoError(t, p.ledger.Lend(p.ctx, held, next, d, ledger.Allot(p.ctx, ledgerSlots, vector, next.Multiplier())))
}

func (p *parts) requireLent(t *testing.T, keyID uint64, topic string, want ...uint64) {
	t.Helper()
	lent, err := p.ledger.Lent(p.ctx, keyID, topic, ledgerSlots)
	require.NoError(t, err)
	require.Equal(t, plainVector(want...).Bytes(), lent.Bytes(), "key %d, topic %q", keyID, topic)
}

func TestTheLedgersSumsAreThoseOfItsDelegations(t *testing.T) {
	p, random := newParts(t), rand.New(rand.NewPCG(1, 2))
	holders, topics := []string{"ann", "bob", "cy"}, []string{"", "art", "law"}
	for range 120 {
		holder, topic := holders[random.IntN(3)], topics[1+random.IntN(2)]
		held, weights := p.holdings(t, holder), make([]uint64, len(ledgerSlots))
		weights[random.IntN(len(weights))] = 2
		switch action := random.IntN(8); {
		case held.General == nil || action < 2:
			d := types.Delegation{Delegator: holder, KeyId: 1 + random.Uint64N(5)/4, Amount: math.NewInt(2)}
			if random.IntN(4) > 0 {
				d.Parts, d.Amount = 2, math.ZeroInt()
			}
			p.lend(t, d, random.Uint64N(4), weights...)
		case action < 5:
			d := *held.General
			d.Topic = topic
			p.lend(t, d, 0, weights...)
		case action == 5 && held.Override(topic) != nil:
			require.NoError(t, p.ledger.WithdrawTopic(p.ctx, held, topic))
		case action == 6 && held.Follower != nil:
			after := *held.Follower
			after.Multiplier = random.Uint64N(4)
			require.NoError(t, p.ledger.Rescale(p.ctx, held, after.Multiplier))
			require.NoError(t, p.followers.Settle(p.ctx, *held.Follower, after))
		case action == 7:
			require.NoError(t, p.ledger.Withdraw(p.ctx, held))
		}
		p.snapshots += random.Uint64N(2)
		p.requireImportRebuilds(t)
	}
	for _, holder := range holders {
		if held := p.holdings(t, holder); held.General != nil {
			require.NoError(t, p.ledger.Withdraw(p.ctx, held))
		}
	}
	require.Empty(t, p.stored(), "when all have left, no page, stamp or follower stays")
}

func TestATopicOutlivesOnlyADelegationOfItsWeightAndKey(t *testing.T) {
	general := types.Delegation{Delegator: "ann", KeyId: 1, Amount: math.NewInt(5)}
	for name, test := range map[string]struct {
		edit func(*types.Delegation)
		want []uint64
	}{
		"the same":       {func(*types.Delegation) {}, []uint64{0, 5, 0, 0}},
		"another amount": {func(d *types.Delegation) { d.Amount = math.NewInt(6) }, []uint64{0, 0, 5, 0}},
		"another key":    {func(d *types.Delegation) { d.KeyId = 2 }, []uint64{0, 0, 0, 0}},
	} {
		t.Run(name, func(t *testing.T) {
			p := newParts(t)
			p.lend(t, general, 0, 5, 0, 0, 0)
			p.lend(t, *edited(&general, func(d *types.Delegation) { d.Topic = "art" }), 0, 0, 5, 0, 0)
			p.lend(t, *edited(&general, test.edit), 0, 0, 0, 5, 0)
			p.requireLent(t, 1, "art", test.want...)
		})
	}
}

func TestADeductionChangesOnlyItsOwnElectionsTable(t *testing.T) {
	p := newParts(t)
	p.lend(t, types.Delegation{Delegator: "ann", KeyId: 1, Parts: 3, Amount: math.ZeroInt()}, 10, 1, 0, 2, 0)

	// The election's id is also the key's.
	taken, err := p.ledger.Deduct(p.ctx, 1, *p.holdings(t, "ann").General, 7)
	require.NoError(t, err)
	require.Equal(t, plainVector(7, 0, 14, 0).Bytes(), taken.Bytes())
	for id, want := range map[uint64][]uint64{1: {7, 0, 14, 0}, 2: slices.Repeat([]uint64{0}, 4)} {
		deducted, err := p.ledger.Deducted(p.ctx, id, ledgerSlots...)
		require.NoError(t, err)
		require.Equal(t, plainVector(want...).Bytes(), deducted.Bytes())
	}
	p.requireLent(t, 1, "", 10, 0, 20, 0)
}
