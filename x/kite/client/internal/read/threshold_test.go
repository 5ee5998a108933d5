package read

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAThresholdIsReadInLowestTerms(t *testing.T) {
	for typed, want := range map[string]string{"60%": "3/5", " 66.7 % ": "667/1000", "0.75": "3/4", "4/6": "2/3", "2 / 3": "2/3", "": ""} {
		threshold, err := Threshold(typed)
		require.NoError(t, err, typed)
		require.Equal(t, want, threshold.Text(), typed)
	}
	for typed, want := range map[string]string{
		"0%": "above 0%", "100%": "below 100%", "60": "such as 60%", "3/2": "below 100%", "1/0": "above 0%",
		"66.67%": "too fine", "most": "not a share", "-1/2": "not a share", "1/2/3": "not a share", "66,7%": "not a share",
	} {
		_, err := Threshold(typed)
		require.ErrorContains(t, err, want, typed)
	}
}
