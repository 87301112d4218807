package text

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func TestTypedWholeNumbers(t *testing.T) {
	for typed, want := range map[string]string{
		"12000": "12000", "12 000": "12000", "\t12000\t": "12000", "12\u202f000": "12000", "12,000": "12000", "12_000": "12000",
		"1.200.000": "1200000", "1e6": "1000000", "12.0": "12", "010": "10", fmt.Sprint(math.MaxInt): fmt.Sprint(math.MaxInt),
		"12.000": "could be 12000 or 12;", "1.500": "could be 1500 or 1.5;", "1e30": "too large", "1e999": "too large",
		"12,5": "not a whole", "1,20,000": "not a whole", "12k": "not a whole", "0x10": "not a whole", "": "not a whole",
		"NaN": "not a whole", "inf": "not a whole",
	} {
		n, err := ParseWhole(typed)
		if (err == nil && fmt.Sprint(n) != want) || (err != nil && !strings.Contains(err.Error(), " "+want)) {
			t.Errorf("%q gave %d, %v; want %s", typed, n, err, want)
		}
	}
}

func TestTypedShares(t *testing.T) {
	for typed, want := range map[string]float64{"0.25": 0.25, "0,25": 0.25, "25%": 0.25, "12,5 %": 0.125,
		"3.4e-6": 3.4e-6} {
		if got, err := ParseShare(typed); got != want || err != nil {
			t.Errorf("%q gave %g, %v", typed, got, err)
		}
	}
	for _, typed := range []string{"", "%", "NaN", "0.1,0.2", "1/4", "0x1p-2"} {
		if got, err := ParseShare(typed); err == nil {
			t.Errorf("%q gave %g", typed, got)
		}
	}
}
