package text

import (
	"math"
	"os/exec"
	"strings"
	"testing"
)

var hostile = []string{
	"../x", "CON", "=1+1", "'=1", "-rf", "a b", "$(touch x)", "`id`", "it's", "\"", "é\x1b[2J\u202e", "保健区", "..", "", "a=b", "~", strings.Repeat("long", 200),
}

func TestNamesStayText(t *testing.T) {
	for _, name := range hostile {
		if file := FileName(name); file == "" || len(file) > 80 || strings.ContainsAny(file, "/\\.= \x1b") ||
			file[0] == '-' || reservedOnWindows.MatchString(file) {
			t.Errorf("%q is stored in %q", name, file)
		}
		if cell := Cell(name); (cell != "" && strings.ContainsAny(cell[:1], "=+-@")) || FromCell(cell) != Safe(name) {
			t.Errorf("%q is written as the cell %q", name, cell)
		}
		if strings.ContainsAny(Safe(name)+Quote(name), "\x1b\u202e") {
			t.Errorf("%q reaches the terminal", name)
		}
		if out, err := exec.Command("sh", "-c", "printf %s "+Shell(name)).Output(); err != nil || string(out) != name {
			t.Errorf("a shell reads %q as %q, %v", name, out, err)
		}
	}
}

func TestNumbersAreLegible(t *testing.T) {
	for want, got := range map[string]string{
		"0.99921": Resolved(0.99921, 1e-5), "1.2e-4": Resolved(1.2e-4, 2e-5), "2007.8": Estimate(2007.84, 2.2), "1e300": Resolved(1e300, 1e300),
		"n/a": Fixed(math.NaN(), 1), "-1,234,567": Grouped(-1234567), "-123": Grouped(-123), ">99%": Percent(0.999, 0), "<0.1%": Chance(0.0, 1), "1:01:05": Clock(3665.0),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestFoldIgnoresCaseAccentsAndSpacing(t *testing.T) {
	if Fold(" Bouaflé\u00a0Est") != Fold("BOUAFLE  est") || Fold("Kinzamba I") == Fold("Kinzamba II") {
		t.Error("names fold wrongly")
	}
}
