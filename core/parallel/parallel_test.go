package parallel

import (
	"testing"

	"ghatfit/core/testkit"
)

func TestForDoesEachIndexOnce(t *testing.T) {
	done := make([]float64, 1000)
	For(len(done), 4, func(_, i int) { done[i]++ })
	for _, times := range done {
		testkit.Near(t, "calls", times, 1, 0)
	}
}

func TestPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "seven" {
			t.Errorf("recovered %v", cause)
		}
	}()
	For(100, 4, func(_, i int) {
		if i == 7 {
			panic("seven")
		}
	})
}
