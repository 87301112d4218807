package handover

import "testing"

func TestFleetingPrograms(t *testing.T) {
	const hash = "6f1ed002ab5595859014ebf0951522d96f1ed002ab5595859014ebf0951522d9"
	for program, want := range map[string]bool{
		"/scratch/go-build4021/b001/exe/ghatfit": true,
		"/cache/6f/" + hash + "-d/ghatfit":       true,
		"/tmp/ghatfit":                           true,
		"/home/ann/go/bin/ghatfit":               false,
		"/home/ann/go-builds/ghatfit":            false,
	} {
		if isFleeting(program, "/home/ann/fits/.slurm") != want {
			t.Errorf("%s is taken to be fleeting: %v", program, !want)
		}
	}
}
