package table

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"ghatfit/runs/text"
)

// isBlank reports whether a cell says that there is no value.
func isBlank(cell string) bool {
	if cell == "" || len(cell) > 16 || startsWithDigit(cell) {
		return cell == ""
	}
	switch strings.ToLower(cell) {
	case "na", "n/a", "n.a.", "#n/a", "<na>", "nd", "n/d", "n.d.", "nr", "n/r", "n.r.", "nan", "null", `\n`,
		"-", "--", "–", "—", ".", "..", "...", "…", "?",
		"inconnu", "inconnue", "unknown", "missing", "manquant", "non disponible", "non renseigné", "not available":
		return true
	}
	return false
}

func startsWithDigit(cell string) bool { return cell != "" && cell[0] >= '0' && cell[0] <= '9' }

var (
	plainNumber   = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)
	commaDecimal  = regexp.MustCompile(`^[-+]?\d*,\d+([eE][-+]?\d+)?$`)
	spaceGrouped  = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}( \d{3})+([.,]\d+)?$`)
	commaGrouped  = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$`)
	pointGrouped  = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$`)
	eitherReading = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)

	errNotNumber = errors.New("is not a number")
	errNotWhole  = errors.New("is not a whole number")
)

// tidyNumber brings every kind of space and minus sign to the plain ones.
func tidyNumber(cell string) string {
	if strings.HasPrefix(cell, `="`) { // how exports keep Excel from reformatting
		cell = strings.TrimSuffix(cell[2:], `"`)
	}
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r), r == '\'', r == '’':
			return ' '
		case r == '−':
			return '-'
		}
		return r
	}, strings.TrimPrefix(cell, "'"))
}

// parseReal reads a number with a point or a comma for decimals. One separator
// before three digits is taken as that decimal mark.
func parseReal(cell string) (float64, error) {
	if cell == "" {
		return 0, errNotNumber
	}
	if n, err := strconv.Atoi(cell); err == nil {
		return float64(n), nil
	}
	s := tidyNumber(cell)
	switch {
	case s == "" || unicode.IsLetter(rune(s[0])): // spares most text the patterns
		return 0, errNotNumber
	case plainNumber.MatchString(s):
	case commaDecimal.MatchString(s), spaceGrouped.MatchString(s):
		s = strings.NewReplacer(" ", "", ",", ".").Replace(s)
	case commaGrouped.MatchString(s):
		s = strings.ReplaceAll(s, ",", "")
	case pointGrouped.MatchString(s):
		s = strings.NewReplacer(".", "", ",", ".").Replace(s)
	default:
		return 0, errNotNumber
	}
	x, err := strconv.ParseFloat(s, 64)
	if err != nil {
		return 0, errors.New("is too large")
	}
	return x, nil
}

func looksNumeric(cell string) bool {
	_, err := parseReal(cell)
	return err == nil
}

// hasDecimalComma reports whether a cell's comma can only be a decimal mark.
func hasDecimalComma(cell string) bool {
	if !strings.Contains(cell, ",") {
		return false
	}
	s := tidyNumber(cell)
	return looksNumeric(cell) && !commaGrouped.MatchString(s)
}

// parseCount reads a whole number that is not negative. "12,500" is twelve
// thousand five hundred unless the table uses decimal commas elsewhere; "12.500"
// is never guessed at.
func parseCount(cell string, decimalCommas bool) (int, error) {
	const largest = 1e12
	if startsWithDigit(cell) {
		if n, err := strconv.Atoi(cell); err == nil && n <= largest {
			return n, nil
		}
	}
	x, err := parseReal(cell)
	if err != nil {
		return 0, err
	}
	if strings.ContainsAny(cell, ".,") && eitherReading.MatchString(tidyNumber(cell)) {
		grouped := math.Round(1000 * x)
		if decimalCommas || strings.Contains(cell, ".") {
			return 0, fmt.Errorf("could be %s or %s; write it without a separator", text.Exact(grouped), text.Exact(x))
		}
		x = grouped
	}
	switch whole := math.Round(x); {
	case x < 0:
		return 0, errors.New("is negative")
	case x > largest:
		return 0, errors.New("is too large")
	case math.Abs(x-whole) > 1e-13*whole: // a spreadsheet's arithmetic leaves no more than this
		return 0, errNotWhole
	default:
		return int(whole), nil
	}
}
