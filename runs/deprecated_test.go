package runs

import (
	"testing"

	"ghatfit/core/testkit"
	"ghatfit/runs/example"
)

// The released Input is a type of its own, so what a caller changes in it has to be carried over.
func TestTheReleasedInputStartsWhatItsCallerLeftInIt(t *testing.T) {
	in, err := Load(Request{Data: example.Word})
	testkit.Must(t, err)
	in.Areas = in.Areas[1:2]
	in.Areas[0].Skip = "not wanted"
	q := NewQueue(1)
	defer q.Close("")
	paths, err := in.Start(q, t.TempDir(), nil)
	testkit.Must(t, err)
	if s := StatusOf(paths[0]); len(paths) != 1 || s.Area != in.Areas[0].Name || s.Reason != "not wanted" {
		t.Errorf("it made %v, the first as %+v", paths, s)
	}
}

func TestEachResultStillMarksAnUnreadableFitInPlace(t *testing.T) {
	statuses := []Status{{Path: "testdata/format-1/finished"}, {Path: t.TempDir(), State: Converged}}
	var areas []string
	err := EachResult(statuses, 1, func(_ int, run *Run, _ Result) { areas = append(areas, run.Area) })
	if err == nil || len(areas) != 1 || statuses[1].State != Failed {
		t.Errorf("it read %v, and left %+v with %v", areas, statuses[1], err)
	}
}
