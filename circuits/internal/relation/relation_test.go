package relation

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/internal/snark"
)

func TestCircuitsAreLocked(t *testing.T) {
	for _, c := range All() {
		system, err := c.System()
		require.NoError(t, err)
		t.Logf("%s: %d constraints, %d public inputs", c.Name, system.GetNbConstraints(), system.GetNbPublicVariables()-1)
		assert.Equal(t, c.Fingerprint, snark.Fingerprint(system),
			"The %s circuit changed, which voids every deployed key. If that is meant, put the new fingerprint in relation.go, and plan a new ceremony.", c.Name)
	}
}
