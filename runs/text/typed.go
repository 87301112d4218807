package text

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// ErrTwoReadings marks a number whose separator could be for thousands or for decimals.
var ErrTwoReadings = errors.New("write it without a separator")

var (
	typedDecimal   = regexp.MustCompile(`^[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?$`)
	typedThousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}((,\d{3})+|( \d{3})+|(_\d{3})+|('\d{3})+|(\.\d{3}){2,})$`)
	typedEither    = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}\.\d{3}$`)
)

func plainSpaces(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) {
			return ' '
		}
		return r
	}, strings.TrimSpace(s))
}

// ParseWhole reads a whole number as someone typed it in a flag, a form or a setting.
// As in a table, "12,000" and "12 000" are twelve thousand, and "12.000" is never guessed at.
func ParseWhole(typed string) (int, error) {
	s := plainSpaces(typed)
	if typedEither.MatchString(s) {
		small, _ := strconv.ParseFloat(s, 64) // the pattern is that of a number
		return 0, fmt.Errorf("%s could be %s or %s; %w", Quote(typed), strings.Replace(s, ".", "", 1), Exact(small),
			ErrTwoReadings)
	}
	if typedThousands.MatchString(s) {
		s = strings.NewReplacer(",", "", " ", "", "_", "", "'", "", ".", "").Replace(s)
	}
	if n, err := strconv.Atoi(s); err == nil {
		return n, nil
	}
	x, err := strconv.ParseFloat(s, 64)
	switch {
	case !typedDecimal.MatchString(s), errors.Is(err, strconv.ErrSyntax), x != math.Trunc(x):
		return 0, fmt.Errorf("%s is not a whole number", Quote(typed))
	case math.Abs(x) >= 1<<53:
		return 0, fmt.Errorf("%s is too large", Quote(typed))
	}
	return int(x), nil
}

// ParseShare reads a typed share or small rate, with a point or a comma for decimals, or as a percentage.
func ParseShare(typed string) (float64, error) {
	s, percent := strings.CutSuffix(plainSpaces(typed), "%")
	s = strings.TrimSpace(s)
	x, err := strconv.ParseFloat(strings.Replace(s, ",", ".", 1), 64)
	if err != nil || !typedDecimal.MatchString(s) {
		return 0, fmt.Errorf("%s is not a number", Quote(typed))
	}
	if percent {
		x /= 100
	}
	return x, nil
}
