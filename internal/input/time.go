package input

import (
	"math/big"
	"regexp"
	"strings"
	"time"
)

const day = 24 * time.Hour

var (
	durationPart = regexp.MustCompile(`^` + number + space + `([a-zA-Zµμ]+)` + space)
	// Months and years are left out, since their lengths vary.
	durationUnits = map[string]time.Duration{
		"ns": time.Nanosecond, "us": time.Microsecond, "µs": time.Microsecond, "μs": time.Microsecond, "ms": time.Millisecond,
		"s": time.Second, "sec": time.Second, "second": time.Second, "seconds": time.Second,
		"m": time.Minute, "min": time.Minute, "minute": time.Minute, "minutes": time.Minute,
		"h": time.Hour, "hour": time.Hour, "hours": time.Hour,
		"d": day, "day": day, "days": day, "w": 7 * day, "week": 7 * day, "weeks": 7 * day,
	}
)

// Duration reads Go's durations, and days and weeks too: 90s, 1h30m, 7d, "2 weeks".
func Duration(typed string) (time.Duration, error) {
	// Nine decimals make any unit whole nanoseconds.
	const decimals = 9
	rest, total := strings.TrimSpace(typed), new(big.Int)
	if rest == "0" {
		return 0, nil
	}
	for first := true; first || rest != ""; first = false {
		parts := durationPart.FindStringSubmatch(rest)
		// A capital M may mean months.
		if len(typed) > maxLength || parts == nil || parts[1]+parts[2] == "" || parts[3] == "M" || durationUnits[strings.ToLower(parts[3])] == 0 {
			return 0, fault(typed, `is not a duration such as "90s", "30m", "12h" or "7d"`)
		}
		n, exact := decimal{parts[1], parts[2]}.scaled(decimals)
		if !exact {
			return 0, fault(typed, "has too many decimals")
		}
		total.Add(total, n.Mul(n, big.NewInt(int64(durationUnits[strings.ToLower(parts[3])]))))
		rest = rest[len(parts[0]):]
	}
	if _, part := total.QuoRem(total, big.NewInt(int64(time.Second)), new(big.Int)); part.Sign() != 0 {
		return 0, fault(typed, "is finer than a nanosecond")
	}
	if !total.IsInt64() {
		return 0, fault(typed, "is too long a time")
	}
	return time.Duration(total.Int64()), nil
}

// Time reads an RFC 3339 time, a date, which begins at midnight UTC, or a duration from now.
func Time(typed string, now time.Time) (time.Time, error) {
	for _, layout := range []string{time.RFC3339, time.DateOnly} {
		if moment, err := time.Parse(layout, strings.TrimSpace(typed)); err == nil {
			return moment.UTC(), nil
		}
	}
	if ahead, err := Duration(typed); err == nil && ahead > 0 {
		return now.Add(ahead).UTC().Truncate(time.Second), nil
	}
	return time.Time{}, fault(typed, `is not a time such as "2030-06-30", "2030-06-30T12:00:00Z" or, from now, "90d"`)
}
