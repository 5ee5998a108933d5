package blind

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/tally"
	"github.com/kitevote/kite/x/kite/internal/curvelist"
)

// The cheats here know the key and every secret, as all t members together would, and prove
// their false move as well as the honest prover can.

func (g *game) falseMask(edit func(d decoded, out elgamal.Vector, secrets *maskSecrets)) Move {
	d, move := g.decoded(), g.newMove()
	secrets := d.drawMask()
	out := d.masked(secrets)
	edit(d, out, &secrets)
	move.Data = out.Bytes()
	move.Proof = d.proveMask(bind(contextOf(g.next()), move), out, secrets)
	return move
}

func (g *game) falseStir(edit func(d decoded, scaled, rotated elgamal.Vector, secrets *stirSecrets)) Move {
	d, move := g.decoded(), g.newMove()
	secrets := d.drawStir()
	out := d.stirred(secrets)
	edit(d, out[:len(d.work)], out[len(d.work):], &secrets)
	move.Data = out.Bytes()
	move.Proof = d.proveStir(bind(contextOf(g.next()), move), out, secrets)
	return move
}

// respin makes rotated an honest rotation of a changed scaled list.
func respin(d decoded, scaled, rotated elgamal.Vector, secrets *stirSecrets) {
	copy(rotated, d.spin().apply(scaled, secrets.offsets).Rerandomize(d.Key, secrets.noise))
}

func (g *game) nonZero(list elgamal.Vector) int {
	return slices.IndexFunc(list, func(c elgamal.Ciphertext) bool { return !g.open(c).IsIdentity() })
}

func TestNoCheatChangesTheOutcome(t *testing.T) {
	type cheat struct {
		name string
		want error
		move func(*game) Move
	}
	mask := func(name string, want error, edit func(decoded, elgamal.Vector, *maskSecrets)) cheat {
		return cheat{name, want, func(g *game) Move { return g.falseMask(edit) }}
	}
	stir := func(name string, want error, edit func(*game, decoded, elgamal.Vector, elgamal.Vector, *stirSecrets)) cheat {
		return cheat{name, want, func(g *game) Move {
			return g.falseStir(func(d decoded, scaled, rotated elgamal.Vector, s *stirSecrets) { edit(g, d, scaled, rotated, s) })
		}}
	}
	shares := []cheat{
		{"a false share", ErrProof, func(g *game) Move { return g.falseShare(func(p []elgamal.Point) { p[0] = p[0].Add(one.C2) }) }},
		{"a share of another secret", ErrProof, func(g *game) Move { return g.decoded().share(contextOf(g.next()), elgamal.RandomScalar()) }},
	}
	cheats := map[Step][]cheat{
		Mask: {
			mask("a flip that is not a bit", ErrProof, func(_ decoded, out elgamal.Vector, _ *maskSecrets) {
				out[len(out)-1] = out[len(out)-1].Add(elgamal.Plain(2))
			}),
			mask("a bit with no randomness", ErrIdentity, func(_ decoded, out elgamal.Vector, _ *maskSecrets) { out[len(out)-1] = one }),
			mask("a swap of the leads alone", ErrProof, func(d decoded, out elgamal.Vector, _ *maskSecrets) {
				out[0], out[d.sideWidth] = out[d.sideWidth], out[0]
			}),
			mask("a swap of the options alone", ErrProof, func(d decoded, out elgamal.Vector, _ *maskSecrets) {
				out[1+optionAt], out[d.sideWidth+1+optionAt] = out[d.sideWidth+1+optionAt], out[1+optionAt]
			}),
			mask("one side twice", ErrProof, func(d decoded, out elgamal.Vector, _ *maskSecrets) { copy(out[d.sideWidth:], out[:d.sideWidth]) }),
			mask("a swap that moves score between the sides", ErrProof, func(d decoded, out elgamal.Vector, _ *maskSecrets) {
				out[1], out[d.sideWidth+1] = out[1].Add(one), out[d.sideWidth+1].Sub(one)
			}),
			mask("sides rotated by one", ErrProof, func(d decoded, out elgamal.Vector, s *maskSecrets) {
				copy(out, rotation{length: len(d.sides), stride: 1}.apply(d.sides, []int{1}).Rerandomize(d.Key, s.noise[:len(d.sides)]))
			}),
			{"a spare challenge", elgamal.ErrLength, (*game).spareChallenge},
		},
		Open: shares,
		Solve: {
			{"a wrong sum", ErrSum, func(g *game) Move { return g.Solution([]uint64{g.sums()[0] + 1}) }},
			{"a sum with its answer's bit flipped", ErrSum, func(g *game) Move { return g.Solution([]uint64{g.sums()[0] ^ 1<<g.shape().valueBits}) }},
		},
		Stir: {
			stir("a zero factor", ErrIdentity, func(g *game, d decoded, scaled, rotated elgamal.Vector, s *stirSecrets) {
				at := g.nonZero(scaled)
				s.factors[at], scaled[at] = elgamal.Scalar{}, elgamal.Ciphertext{}
				respin(d, scaled, rotated, s)
			}),
			stir("a zero planted in the scaling", ErrProof, func(g *game, d decoded, scaled, rotated elgamal.Vector, s *stirSecrets) {
				at := g.nonZero(scaled)
				scaled[at].C2 = scaled[at].C1.MulVarTime(g.polynomial[0])
				respin(d, scaled, rotated, s)
			}),
			stir("a zero planted in the rotation", ErrProof, func(g *game, _ decoded, _, rotated elgamal.Vector, _ *stirSecrets) {
				at := g.nonZero(rotated)
				rotated[at].C2 = rotated[at].C1.MulVarTime(g.polynomial[0])
			}),
			stir("any zero taken out", ErrProof, func(_ *game, _ decoded, _, rotated elgamal.Vector, _ *stirSecrets) {
				for i := range rotated {
					rotated[i] = rotated[i].Add(one)
				}
			}),
			stir("a shuffle that is not a rotation", ErrProof, func(_ *game, _ decoded, _, rotated elgamal.Vector, s *stirSecrets) {
				rotated[0], rotated[1], s.noise[0], s.noise[1] = rotated[1], rotated[0], s.noise[1], s.noise[0]
			}),
			stir("an entry twice", ErrProof, func(_ *game, _ decoded, _, rotated elgamal.Vector, s *stirSecrets) {
				rotated[0], s.noise[0] = rotated[1], s.noise[1]
			}),
			stir("a list that the next member could not stir", ErrIdentity, func(g *game, _ decoded, _, rotated elgamal.Vector, _ *stirSecrets) {
				rotated[0] = elgamal.Ciphertext{C2: g.open(rotated[0])}
			}),
		},
		Read: append([]cheat{{"false shares that cancel in a plain sum", ErrProof, func(g *game) Move {
			return g.falseShare(func(p []elgamal.Point) { p[0], p[1] = p[0].Add(one.C2), p[1].Sub(one.C2) })
		}}}, shares...),
	}

	// Each member in turn tries every cheat in a match, and then has to play fair.
	g := newGame(t, 2, twoWay, 7, 3, 4)
	for g.Batch == 1 {
		for _, c := range cheats[g.Step] {
			require.ErrorIs(t, g.apply(c.move(g)), c.want, "%s, in turn %d", c.name, len(g.Acted))
		}
		g.step()
	}
	for g.Stage != Winner {
		g.step()
	}
	for _, c := range shares {
		require.ErrorIs(t, g.apply(c.move(g)), c.want, "%s, of the winner", c.name)
	}
	require.Equal(t, tally.Result{Outcome: tally.Winner, Winner: 1}, g.finish())
}

func (g *game) falseShare(edit func([]elgamal.Point)) Move {
	targets, move, share := g.decoded().toOpen(), g.newMove(), g.shareOf(g.next())
	points := make([]elgamal.Point, len(targets))
	for i, target := range targets {
		points[i] = target.C1.MulVarTime(share)
	}
	edit(points)
	for _, point := range points {
		move.Data = append(move.Data, point.Bytes()...)
	}
	bound := bind(contextOf(g.next()), move)
	move.Proof = shareClaim(bound, g.member(g.next()).PublicShare, targets, points).prove(bound, []elgamal.Scalar{share})
	return move
}

// spareChallenge simulates both branches of a bit that is 2 or 3, and adds the challenge that would make up the sum.
func (g *game) spareChallenge() Move {
	move := g.falseMask(func(_ decoded, out elgamal.Vector, _ *maskSecrets) {
		out[len(out)-1] = out[len(out)-1].Add(elgamal.Plain(2))
	})
	out, err := parsePosted(move.Data)
	require.NoError(g.t, err)
	bound := bind(contextOf(g.next()), move)
	claim := g.decoded().maskClaim(bound, out)
	scalars, err := curvelist.ParseProof(move.Proof, 2*claim.branches())
	require.NoError(g.t, err)
	challenges, responses := scalars[:claim.branches()], scalars[claim.branches():]
	spare := bound.challenge(choicesLabel, claim.commitments(challenges, responses)).Sub(sumOf(challenges[len(challenges)-2:]))
	move.Proof = curvelist.Bytes(slices.Concat(challenges, []elgamal.Scalar{spare}, responses))
	require.ErrorIs(g.t, claim.verify(bound, move.Proof), elgamal.ErrLength)
	return move
}

func TestEachGroupOfAProofMustHold(t *testing.T) {
	key, r := elgamal.BaseMulVarTime(elgamal.RandomScalar()), elgamal.RandomScalar()
	zero, other := elgamal.Encrypt(key, 0, r), elgamal.Encrypt(key, 1, r)
	for bad := range 3 {
		claim := choices{key: key, groups: []elgamal.Vector{{other, zero}, {other, zero}, {other, zero}}}
		witnesses := slices.Repeat([]choice{{index: 1, randomness: r}}, 3)
		require.NoError(t, claim.verify(binding{}, claim.prove(binding{}, witnesses)))

		// The forger leaves the false group's simulation as it is, so every commitment comes out right.
		claim.groups[bad][1] = other
		challenges, responses := curvelist.RandomScalars(6), curvelist.RandomScalars(6)
		total := binding{}.challenge(choicesLabel, claim.commitments(challenges, responses))
		for i := range 3 {
			if gap := total.Sub(sumOf(challenges[2*i:][:2])); i != bad {
				challenges[2*i+1], responses[2*i+1] = challenges[2*i+1].Add(gap), responses[2*i+1].Add(gap.Mul(r))
			}
		}
		require.ErrorIs(t, claim.verify(binding{}, curvelist.Bytes(slices.Concat(challenges, responses))), ErrProof)
	}
}

// A last flipper who knows all the randomness can cancel it in an entry of the list.
func TestNoMaskCanStallTheStir(t *testing.T) {
	g := newGame(t, 1, approval, 3, 2, 1, 0)
	d := g.decoded()
	secrets := d.drawMask()
	// The first entry is 1 − 2·r_ℓ + r_(ℓ−1) − z_(ℓ−1).
	secrets.noise[d.valueBits-1] = secrets.noise[d.valueBits].Add(secrets.noise[d.valueBits])
	require.NoError(t, g.apply(d.mask(contextOf(g.next()), secrets)))
	require.Equal(t, tally.Passed, g.finish().Outcome)
}

func TestAMoveServesOnce(t *testing.T) {
	g := newGame(t, 2, withQuorum(approval, 1), 3, 2, 1, 0)
	var earlier []Move
	for ; !g.Done(); g.step() {
		move := g.move()
		relabel := func(m Move) Move {
			m.Epoch, m.Batch, m.Turn, m.Input = move.Epoch, move.Batch, move.Turn, move.Input
			return m
		}
		for _, old := range earlier {
			if old.Step == g.Step && (g.Step.InTurn() || old.Batch != g.Batch) {
				require.Error(t, g.apply(old))
				require.Error(t, g.apply(relabel(old)), "a replayed %s", g.Step)
			}
		}
		earlier = append(earlier, move)
		if g.Step == Solve {
			continue
		}

		member, ctx := g.member(g.next()), contextOf(g.next())
		_, err := g.Apply(contextOf(99), member, move)
		require.ErrorIs(t, err, ErrProof, "from another sender")
		forked := ctx
		forked.ChainID = "kite-fork"
		_, err = g.Apply(forked, member, move)
		require.ErrorIs(t, err, ErrProof, "on another chain")
		if g.Batch > 1 {
			continue
		}
		for name, edit := range map[string]func(*Tally){
			"election": func(t *Tally) { t.Election++ }, "epoch": func(t *Tally) { t.Epoch++ }, "batch": func(t *Tally) { t.Batch++ },
		} {
			elsewhere := g.Tally
			edit(&elsewhere)
			moved := elsewhere.newMove()
			moved.Data, moved.Proof = move.Data, move.Proof
			_, err = elsewhere.Apply(ctx, member, moved)
			require.ErrorIs(t, err, ErrProof, "in another %s", name)
		}
	}
	require.Equal(t, tally.Passed, g.Result.Outcome)
	require.ErrorIs(t, g.apply(earlier[len(earlier)-1]), ErrLate)
}
