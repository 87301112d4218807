package input

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"ghatfit/core/hat"
	"ghatfit/core/testkit"
	"ghatfit/runs/table"
)

const zeroSetting = "blank_cases = \"zero\"\n"

func allWarnings(t *testing.T, data, toml string) (*Input, string) {
	t.Helper()
	in, err := load(t, data, toml+"\n", nil)
	testkit.Must(t, err)
	return in, strings.Join(in.AllWarnings(), "\n")
}

func TestBlankAsZeroRestoresAnExtract(t *testing.T) {
	whole, _ := allWarnings(t, header+
		"A,2010,6000,900,3,2\nA,2011,6000,800,0,0\nA,2012,,0,0,0\nA,2013,6000,700,0,1\n"+
		"B,2010,,0,0,0\nB,2011,4000,500,1,0\nB,2012,,0,0,0\nB,2013,,0,0,0\n", "")
	extract := header + "A,2010,6000,900,3,2\nA,2011,6000,800,,\nA,2013,6000,700,,1\nB,2011,4000,500,1,\n"
	restored, warnings := allWarnings(t, extract, zeroSetting)
	for i, a := range restored.Areas {
		if !slices.Equal(a.Rows, whole.Areas[i].Rows) {
			t.Errorf("%s has %v, want %v", a.Name, a.Rows, whole.Areas[i].Rows)
		}
	}
	if !strings.Contains(warnings, "no case: 2010, 2012, 2013") || strings.Contains(warnings, "unknown") {
		t.Errorf("with the setting: %s", warnings)
	}
	_, warnings = allWarnings(t, extract, "")
	for _, want := range []string{`set blank_cases = "zero"`,
		"A: active cases are blank, so unknown and not zero: 2011, 2013", "no count of cases: 2012"} {
		if !strings.Contains(warnings, want) {
			t.Errorf("want %q in %s", want, warnings)
		}
	}
	_, warnings = allWarnings(t, header+"A,2010,6000,900,3,0\nA,2011,6000,800,,\n", "")
	if strings.Contains(warnings, "blank_cases") {
		t.Errorf("a file that writes its zeros gave %s", warnings)
	}
	if in, _ := allWarnings(t, "year,population,screened,active\n2010,6000,900,3\n",
		zeroSetting); in.Areas[0].Rows[0].Passive.Known {
		t.Error("a column that is not there became zeros")
	}
}

func TestMergeSaysWhatABlankLoses(t *testing.T) {
	const data = header + "A,2010,6000,900,3,20\nA,2011,6000,800,4,7\nB,2010,4000,500,,0\n"
	const merged = "[merge]\nZ = \"all\"\n"
	for toml, want := range map[string]struct {
		active, passive int
		warnings        []string
	}{
		merged: {4, 20,
			[]string{`loses 3 active cases (2010), since the count of "B"`, "loses 7 passive cases (2011)"}},
		zeroSetting + merged:                 {7, 27, nil},
		merged + "[areas.Z]\n" + zeroSetting: {7, 27, nil},
		merged + "[areas.B]\n" + zeroSetting: {7, 27, nil},
		zeroSetting + merged + "[areas.B]\nblank_cases = \"unknown\"": {4, 20,
			[]string{"loses 3 active", "loses 7 passive"}},
	} {
		in, warnings := allWarnings(t, data, toml)
		active, passive := hat.CaseTotals(in.Areas[0].Rows)
		missing := slices.ContainsFunc(want.warnings, func(w string) bool { return !strings.Contains(warnings, w) })
		if active != want.active || passive != want.passive || missing ||
			strings.Count(warnings, "loses") != len(want.warnings) {
			t.Errorf("%q gave %d and %d cases, and %s", toml, active, passive, warnings)
		}
	}
}

func TestPlacesThatShareANameAreFound(t *testing.T) {
	g := newGazetteer([]table.Area{
		{Name: "Kimputu (Mosango)", Zone: "Mosango", Province: "Kwilu"},
		{Name: "Kimputu (Kenge)", Zone: "Kenge", Province: "Kwango"},
		{Name: "Yasa", Zone: "Mosango", Province: "Kwilu"},
	})
	for wanted, want := range map[string]string{
		"kimputu (kenge)": "1 <nil>", "Kimputu (Kwilu)": "0 <nil>", "Kimputu (Kenge, Kwango)": "1 <nil>", "Yasa (Mosango)": "2 <nil>",
		"Kimputu": `could be "Kimputu (Mosango)" or "Kimputu (Kenge)"`, "Yasa (Kenge)": "there is no area",
	} {
		if got := fmt.Sprint(g.find(wanted)); !strings.Contains(got, want) {
			t.Errorf("%q gave %s", wanted, got)
		}
	}
}

func TestSettingsReachOneOfTwoNamesakes(t *testing.T) {
	const data = "province,zone,area,year,population,screened,active,passive\n" +
		"P,North,K,2010,6000,900,3,2\nP,South,K,2010,9000,400,1,0\nP,South,Y,2010,2000,300,4,6\n"
	const toml = "[merge]\nS = [\"k (south)\", \"Y (South)\"]\n[areas.\"K (North, P)\"]\nseed = 7\n"
	in, _ := allWarnings(t, data, toml)
	sum, north := in.Manifest(in.Areas[0]), in.Areas[1]
	if got := fmt.Sprint(sum.Place(), sum.Members); got != "{S South P} [{K (South) South P} {Y South P}]" {
		t.Errorf("the merge is stored as %s", got)
	}
	if north.Name != "K (North)" || north.Settings.Seed != 7 || in.Areas[0].Settings.Seed == 7 {
		t.Errorf("%s has the seed %d", north.Name, north.Settings.Seed)
	}
	for toml, areas := range map[string][]string{"[areas.K]\nseed = 7\n": nil, "[merge]\nS = [\"K\"]\n": nil,
		"\n": {"K"}} {
		if _, err := load(t, data, toml, areas); err == nil ||
			!strings.Contains(err.Error(), `could be "K (North)" or`) {
			t.Errorf("%q with the areas %q gave %v", toml, areas, err)
		}
	}
}
