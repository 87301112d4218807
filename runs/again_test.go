package runs_test

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"ghatfit/core/hat"
	"ghatfit/core/testkit"
	"ghatfit/runs"
	"ghatfit/runs/input"
	"ghatfit/runs/settings"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

func fitAgain(t *testing.T, path string, flags []settings.Flag, priors ...string) (old, again *state.Run) {
	t.Helper()
	original, err := runs.OpenOriginal(path)
	testkit.Must(t, err)
	revision, err := original.Revise(flags, priors)
	testkit.Must(t, err)
	newPath, err := revision.Create()
	testkit.Must(t, err)
	old, err = state.Open(path)
	testkit.Must(t, err)
	again, err = state.Open(newPath)
	testkit.Must(t, err)
	return old, again
}

func TestFittingAgainChangesOnlyWhatIsAsked(t *testing.T) {
	folder := t.TempDir()
	request := input.Request{
		Data: filepath.Join(folder, "d.csv"), Settings: filepath.Join(folder, "s.toml"), Areas: []string{"Both"},
	}
	testkit.Must(t, os.WriteFile(request.Data, []byte("zone,area,year,population,screened,active,passive\n"+
		"Z,A,2000,900,500,3,1\nZ,A,2002,900,400,1,\nZ,B,2000,700,300,2,0\nZ,B,2002,700,200,0,1\n"), 0o600))
	testkit.Must(t, os.WriteFile(request.Settings, []byte(`preset = "cote-divoire"
simulated = true
step_days = 1
max_iterations = 777
merge.Both = ["A", "B"]
constants.sens = 0.8
vector_control = {start = 2001.5, per_year = 2, reduction = 0.9}
`), 0o600))
	in, err := input.Load(request)
	testkit.Must(t, err)
	paths, err := in.Create(folder, in.Areas, func() {})
	testkit.Must(t, err)
	testkit.Must(t, os.Remove(request.Data))
	testkit.Must(t, os.Remove(request.Settings))

	old, again := fitAgain(t, paths[0], []settings.Flag{{Key: "chains", Value: "3"}}, "u=0.25")
	var differing []string
	oldLines := strings.Split(string(old.Settings.Encode()), "\n")
	for i, line := range strings.Split(string(again.Settings.Encode()), "\n") {
		if line != oldLines[i] {
			differing = append(differing, strings.Join(strings.Fields(line)[:3], " "))
		}
	}
	if got := strings.Join(differing, "; "); got != "chains = 3; u = 0.25" {
		t.Errorf("the settings differ in %s", got)
	}
	want := old.Manifest
	if len(want.Members) != 2 || len(want.Warnings) == 0 || !want.Simulated || again.Path == old.Path {
		t.Fatalf("%s has %+v", old.Path, want)
	}
	want.Created = again.Created
	want.SHA256[store.SettingsFile] = again.SHA256[store.SettingsFile]
	if !reflect.DeepEqual(again.Manifest, want) {
		t.Errorf("the manifest is %+v, not %+v", again.Manifest, want)
	}
}

func TestFittingAgainKeepsTheReleasesFilterAndNoWarmStart(t *testing.T) {
	folder := t.TempDir()
	testkit.Must(t, os.CopyFS(folder, os.DirFS("testdata/format-1")))
	old, again := fitAgain(t, filepath.Join(folder, "finished"), nil, "r=1 + exp(1)")
	if again.Settings.Filter != hat.Bootstrap || again.Filter != "bootstrap" || again.Format != store.Format {
		t.Errorf("%+v", again.Manifest)
	}
	warmPath, err := runs.Refit(old, hat.Guided, 10)
	testkit.Must(t, err)
	warm, cold := fitAgain(t, warmPath, nil, "u=0.3")
	if warm.SHA256[store.WarmFile] == "" || cold.SHA256[store.WarmFile] != "" {
		t.Errorf("the inputs are %v, and then %v", warm.SHA256, cold.SHA256)
	}
}

func TestARevisionThatCannotBeFittedIsRefused(t *testing.T) {
	original, err := runs.OpenOriginal("testdata/format-1/finished")
	testkit.Must(t, err)
	for want, r := range map[string]input.Request{
		"nothing to fit":       {Priors: []string{"R0=1.1", "gamma_post=0.004", "u=0.3"}},
		"at least 1 - u":       {Priors: []string{"u=0.05"}},
		"not both":             {Priors: []string{"gamma_pre=0.003", "b_gamma_pre=0.9"}},
		`did you mean "k1"`:    {Priors: []string{"k2=0.5"}},
		"NAME=PRIOR":           {Priors: []string{"u"}},
		"outside the limits":   {Flags: []settings.Flag{{Key: "chains", Value: "0"}}},
		"part of the stored":   {Flags: []settings.Flag{{Key: "population", Value: "500"}}},
		"gives only defaults,": {Flags: []settings.Flag{{Key: "preset", Value: "bandundu"}}},
	} {
		if _, err := original.Revise(r.Flags, r.Priors); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v gives %v, not %q", r, err, want)
		}
	}
}

func TestFittingAgainKeepsTheLimitThatAFitWasExtendedTo(t *testing.T) {
	folder := t.TempDir()
	testkit.Must(t, os.CopyFS(folder, os.DirFS("testdata/format-1")))
	path := filepath.Join(folder, "finished")
	queue := runs.NewQueue(1)
	testkit.Must(t, queue.Add(state.Task{Path: path, Limits: state.Limits{ESS: 60}}))
	queue.Wait()
	old, again := fitAgain(t, path, nil, "u=0.3")
	if old.Settings.ESS != 50 || again.Settings.ESS != 60 {
		t.Errorf("the settings ask for an ESS of %d, and then %d", old.Settings.ESS, again.Settings.ESS)
	}
}
