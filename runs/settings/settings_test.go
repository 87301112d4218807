package settings

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"ghatfit/core/hat"
	"ghatfit/core/outlook"
	"ghatfit/core/testkit"
	"ghatfit/runs/text"
)

func file(content string) text.File { return text.File{Name: "s.toml", Data: []byte(content)} }

func resolve(content, area string, flags ...Flag) (*Settings, error) {
	source, err := Read([]text.File{file(content)}, flags)
	if err != nil {
		return nil, err
	}
	return source.For(area)
}

func TestFlagsBeatAreasBeatTheFileBeatsItsPreset(t *testing.T) {
	const content = "\ufeffpreset = \"cote-divoire\"\r\ness\u00a0= 500\r\nchains = 3\r\nsampler = " +
		"\"paper\"\r\n[priors]\r\nu = 0.33\r\n" +
		"[areas.\"Oumé\"]\r\nchains = 4\r\ness = 600\r\nvector_control = { start = 2015-07-02, per_year = 2, " +
		"reduction = 0.9 }\r\n"
	s, err := resolve(content, "OUME", Flag{"ess", "700"})
	testkit.Must(t, err)
	u, fixed := s.Priors["u"].Value()
	if _, cut := s.Priors["b_gamma_pre"]; s.ESS != 700 || s.Chains != 4 || s.Particles != 50 ||
		s.Setup.PopulationYear != 2014 || u != 0.33 || !fixed || cut {
		t.Errorf("%+v", s)
	}
	testkit.Near(t, "f_max", s.Setup.Campaigns[0].FMax, 0.075, 5e-4)
	if other, err := resolve(content, "Sinfra"); err != nil || other.Chains != 3 || other.Setup.Campaigns != nil {
		t.Errorf("another area has %+v, %v", other, err)
	}
}

func TestEveryPresetReadsBackFromItsFile(t *testing.T) {
	if len(PresetNames()) != 12 {
		t.Errorf("the presets are %v", PresetNames())
	}
	for _, name := range PresetNames() {
		want, err := resolve("", "", Flag{"preset", name})
		testkit.Must(t, err)
		printed, err := PresetFile(name)
		testkit.Must(t, err)
		for _, content := range []string{printed, string(want.Encode())} {
			if got, err := resolve(content, ""); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%s came back as %+v, %v", name, got, err)
			}
		}
		if _, msf := want.Priors["b_spec"]; msf != (name == "orientale") {
			t.Errorf("%s fits b_spec: %v", name, msf)
		}
	}
}

func TestIvorianPriorsHaveThePercentilesOfKaba2023(t *testing.T) {
	s, err := resolve(`preset = "cote-divoire"`, "")
	testkit.Must(t, err)
	for name, want := range map[string][4]float64{ // Table D, and the unit of the last digit printed
		"gamma_pre": {2.33e-3, 5.88e-3, 12.0e-3, 1e-4}, "d_change": {2015.0, 2017.3, 2019.1, 0.1}, "eta_amp": {1.21, 8.39, 27.86, 0.01}, "d_steep": {4.553, 7.843, 12.433, 0.01},
	} {
		for i, q := range []float64{0.025, 0.5, 0.975} {
			testkit.Near(t, fmt.Sprint(name, " at ", q), s.Priors[name].Quantile(q), want[i], want[3])
		}
	}
}

func TestFaultsNameTheirKey(t *testing.T) {
	for content, want := range map[string]string{
		"\n  chanis = 2":                       `line 2, column 3, key "chanis": there is no such setting; did you mean "chains"?`,
		"R0 = 1.1":                             `"R0" under [priors]`,
		"[priors]\nseed = 1":                   "above the first [table]",
		"[prior]\nu = 0.3":                     `did you mean "priors"`,
		"[priors]\nu = 1.5":                    `key "priors.u": 1.5 is impossible`,
		"[priors]\nk1 = \"gamma(2, 1)\"":       "of this prior is impossible",
		"[priors]\nr = \"gama(2, 1)\"":         `key "priors.r": "gama(2, 1)" is not a prior`,
		"[priors]\nr = gamma(2, 1)":            "quotation marks",
		"[priors]\nu = 0.1\nb_gamma_pre = 0.5": "at least 1 - u",
		"population_growth = 0,03":             "with a point",
		"population_growth = 3":                "impossible",
		"ess = 100\ness = 200":                 "line 2",
		"particles = 100001":                   "100000",
		"chains = 65":                          "64",
		"step_days = 2":                        "5 or 1",
		"preset = \"bandudu\"":                 `"bandundu"`,
		"msf_until = 2012":                     "needs b_spec",
		"[constants]\nb_v = 0.01":              `key "constants.b_v"`,
		"[constants]\nalpha = 0.9":             "step_days = 1",
		"[vector_control]\nstart = 2015":       "needs f_max",
		"[vector_control]\nf_max = 0.1\nreduction = 0.9\nstart = 2015":  "not both",
		"[vector_control]\nf_max = 0.1\ndates = [2015.0]\nstart = 2015": "not both",
		"[areas.Unused]\ness = \"many\"":                                "not a whole number",
		"[columns]\nvus = \"screened\"":                                 "meaning on the left",
	} {
		if _, err := resolve(content, "A"); !text.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", content, err, want)
		}
	}
}

func TestMisspeltAreaIsAnError(t *testing.T) {
	source, err := Read([]text.File{file("[areas.Mosnago]\ness = 50\n[areas.Elsewhere]\ness = 50")}, nil)
	testkit.Must(t, err)
	if warnings, err := source.CheckAreas([]string{"Mosango"}); len(warnings) != 1 || err == nil ||
		!strings.Contains(err.Error(), `did you mean "Mosango"`) {
		t.Errorf("%v, %v", warnings, err)
	}
}

func TestReadParams(t *testing.T) {
	s, err := resolve(`preset = "equateur"`, "")
	testkit.Must(t, err)
	const some = "R0 = 1.1\nr = 4\nk1 = 0.9\neta_post = 1e-4\ngamma_post = 2e-3\nb_gamma_pre = 0.9\nspec = 0.999\n"
	imputed := []hat.Imputed{{Year: 2005, Cases: 3}}
	if p, err := s.ReadParams(file(some+"u = 0.3\nscreened_2005 = 900"), imputed); err != nil || p.DispAct != 4e-4 ||
		p.R != 4 || p.Screened[0] != 900 {
		t.Errorf("%+v, %v", p, err)
	}
	if _, err := s.ReadParams(file(some+"r0 = 2"), imputed); err == nil || !strings.Contains(err.Error(),
		`did you mean "R0"`) || !strings.Contains(err.Error(), "no value for u, screened_2005") {
		t.Errorf("got %v", err)
	}
}

func TestStrategyForAllAreasOrSome(t *testing.T) {
	area, err := hat.NewArea([]hat.Row{{Year: 2020, Population: 1000}}, hat.DefaultSetup())
	testkit.Must(t, err)
	f, err := ReadStrategy(file("from = 2025\n[screening]\ncoverage = 0.6\n[areas.B.passive]\nfrom = 2030\nfactor " +
		"= 2\n[areas.B.vector_control]\nf_max = 0.1\n[areas.C]\nfrom = 2020"))
	testkit.Must(t, err)
	want := outlook.Strategy{Screening: outlook.Change{From: 2025, Value: 0.6}}
	if got, err := f.For("A", area); err != nil || got != want {
		t.Errorf("A: %+v, %v", got, err)
	}
	want.Passive, want.Control = outlook.Change{From: 2030, Value: 2}, &hat.Campaign{Start: 2025, PerYear: 2, FMax: 0.1}
	if got, err := f.For("b", area); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("B: %+v, %v", got, err)
	}
	if _, err := f.For("C", area); !text.IsInput(err) {
		t.Errorf("a strategy within the data gave %v", err)
	}
	if _, err := ReadStrategy(file("[screening]\ncoverage = 60")); err == nil ||
		!strings.Contains(err.Error(), "60% is 0.6") {
		t.Errorf("a percentage gave %v", err)
	}
}

func FuzzRead(f *testing.F) {
	f.Add("preset = \"orientale\"\n[priors]\nu = \"beta(2, 3)\"\n[areas.A.vector_control]\ndates = [2015-01-02, " +
		"2016.5]\nreduction = 0.5\n[merge]\nZ = \"all\"")
	f.Fuzz(func(t *testing.T, content string) {
		s, err := resolve(content, "A")
		if err != nil {
			if !text.IsInput(err) {
				t.Fatalf("not an input error: %v", err)
			}
			return
		}
		if again, err := resolve(string(s.Encode()), "A"); err != nil || string(again.Encode()) != string(s.Encode()) {
			t.Fatalf("%s came back with %v", s.Encode(), err)
		}
	})
}
